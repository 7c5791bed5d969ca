import { randomUUID } from 'node:crypto';
import { Catalog, parameterValues, RUN_PARAMETERS } from '@headrace/catalog';
import { locateWarehouse, openWarehouse, storeFor } from '@headrace/io';
import { runLocally } from '../local/run-locally';
import { buildGraph, type RunControls } from '../runner';
import type { GraphInputs, PipelineDefinition, PipelineTypes } from './define-pipeline';
import { checkDestinations, resolveOutputs } from './destinations';
import type { Job, RunReport } from './job';
import { readReport } from './report';

/** The settings that every pipeline has. Each is a flag of `headrace run`. */
export interface RunOptions extends RunControls {
  /** The catalog. Left out: the nearest `schemas` folder upward, else the one in the package. */
  schemas?: string;
  /** A DuckDB file. Left out: `.headrace/warehouse.duckdb` beside the nearest catalog. */
  warehouse?: string;
  runner?: 'local';
}

/** Checks the options and the destinations, runs the graph, and returns the commit's report. */
export async function runPipeline<T extends PipelineTypes>(
  pipeline: PipelineDefinition<T>,
  options: T['options'] & RunOptions,
): Promise<RunReport> {
  const { signal, onCounters, ...given } = options;
  const catalog = new Catalog(options.schemas);
  const { parameters } = catalog.pipeline(pipeline.name);
  const values = parameterValues([...parameters, ...RUN_PARAMETERS], given);

  const warnings: string[] = [];
  const location = locateWarehouse(options.warehouse);
  const warehouse = openWarehouse(location);
  const outputs = resolveOutputs(parameters, values, catalog);
  const tables = await checkDestinations(outputs, pipeline.columns, warehouse, (warning) =>
    warnings.push(warning),
  );

  const id = randomUUID();
  const staging = await warehouse.createStaging(id);
  const job: Job = { id, warehouse: location, staging, workingFolder: process.cwd() };
  try {
    const inputs = { job, parameters: values, tables } as GraphInputs<T>;
    await runLocally(
      buildGraph((root) => pipeline.build(root, inputs)),
      { signal, onCounters },
    );
    const report = await readReport(job);
    return { ...report, warnings: [...warnings, ...report.warnings] };
  } finally {
    await storeFor().removeFolder(staging);
  }
}
