import { messageOf } from '@headrace/base';
import { createSpillFolder, isInBucket, storeFor } from '@headrace/io';
import { runLocally } from '../local/run-locally';
import type { PipelineDefinition, PipelineTypes } from './define-pipeline';
import type { RunReport } from './job';
import { committedReport, judgeFailure } from './outcome';
import { type Launch, prepareRun } from './prepare-run';
import type { RunOptions } from './run-options';

async function runHere({ graph, job, settings }: Launch): Promise<unknown> {
  if (!isInBucket(job.staging)) return runLocally(graph, { ...settings, spillFolder: job.staging });
  const spillFolder = await createSpillFolder();
  return runLocally(graph, { ...settings, spillFolder }).finally(() =>
    storeFor(spillFolder).removeFolder(spillFolder),
  );
}

// The remote runners are loaded when needed, which keeps a local run's start short.
const RUNNERS: Record<NonNullable<RunOptions['runner']>, (launch: Launch) => Promise<unknown>> = {
  local: runHere,
  flink: async (launch) => (await import('../flink/run-on-flink')).runOnFlink(launch),
  dataflow: async (launch) => (await import('../dataflow/run-on-dataflow')).runOnDataflow(launch),
  portable: async (launch) => (await import('../portable/run-portably')).runPortably(launch),
};

/**
 * Version 1 generated tests that compare each of `tables` whole, as `{ table, rows }`. So there the
 * other keys can be read and are printed, but are not enumerable.
 */
function withShortShape(whole: RunReport['tables'][0]): RunReport['tables'][0] {
  const { table, rows, ...others } = whole;
  const hidden = Object.entries({ ...others, toJSON: () => whole }).map(([key, value]) => [
    key,
    { value },
  ]);
  return Object.defineProperties({ table, rows }, Object.fromEntries(hidden));
}

/** Checks the options and the destinations, runs the graph, and returns the commit's report. */
export async function runPipeline<T extends PipelineTypes>(
  pipeline: PipelineDefinition<T>,
  options: T['options'] & RunOptions,
): Promise<RunReport> {
  const launch = await prepareRun(pipeline, options);
  const { job, settings } = launch;
  const { runner = 'local', onStatus } = settings;
  const warnings: string[] = [];
  let isDone = false;
  try {
    await RUNNERS[runner](launch).catch(async (error: unknown) => {
      launch.warnings.push(await judgeFailure(error, launch));
    });
    const report = await committedReport(job);
    const tables = pipeline.hasShortTables ? report.tables?.map(withShortShape) : report.tables;
    warnings.push(...launch.warnings, ...report.warnings);
    isDone = true;
    return { ...report, tables, warnings };
  } finally {
    // Leftovers must not turn a commit into a failure, or hide why a run failed.
    if (!launch.isDetached)
      await storeFor(job.staging, job.cloud)
        .removeFolder(job.staging)
        .catch((error: unknown) => {
          const notice = `Shards were left behind. ${messageOf(error)}`;
          if (isDone) warnings.push(notice);
          else onStatus?.(notice);
        });
  }
}
