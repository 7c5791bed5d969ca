// What became of a run is told by its commit, not by its runner. A runner may fail after the tables
// have changed, and whoever is told "failed" runs the job again.
import { messageOf } from '@headrace/base';
import { UNKNOWN_OUTCOME } from '@headrace/io';
import { revealFailure } from './failure-files';
import type { Job, RunReport } from './job';
import type { Launch } from './prepare-run';
import { hasCommitted, readReport } from './report';

const COMMITTED = 'The run is committed, so do not run it again.';

/** Says what a remote failure means for the tables, unless the commit has said so itself. */
async function withOutcome(error: unknown, launch: Launch): Promise<unknown> {
  const isAbort = (error as Error).name === 'AbortError';
  if (!isAbort && !/^The job /.test(messageOf(error))) return error;
  const { job } = launch;
  const hasBegun = !job.isDryRun && (await readReport(job).then(Boolean, () => true));
  // BigQuery goes on with a job whose worker has died, and still needs the shards.
  launch.isDetached ||= hasBegun && job.warehouse.kind === 'bigquery';
  const outcome = hasBegun
    ? 'The commit had begun, so each table holds either its old rows or all the new ones. Check before you append again.'
    : launch.isDetached && !job.isDryRun
      ? 'The job may still be running, and may yet change its tables.'
      : 'No table was changed.';
  if (isAbort) return new DOMException(`Interrupted. ${outcome}`, 'AbortError');
  return Object.assign(error as Error, { message: `${messageOf(error)}\n${outcome}` });
}

/** Throws a runner's failure in the user's terms, or returns it as a warning if the run committed. */
export async function judgeFailure(failure: unknown, launch: Launch): Promise<string> {
  const { job, settings } = launch;
  const isLocal = (settings.runner ?? 'local') === 'local';
  const error = isLocal ? failure : await revealFailure(failure, job);
  if (await hasCommitted(job).catch(() => false))
    return `${COMMITTED} After the commit: ${messageOf(error)}`;
  launch.isDetached ||= messageOf(error).startsWith(UNKNOWN_OUTCOME);
  throw isLocal ? error : await withOutcome(error, launch);
}

/** The report of a run that has committed. If it cannot be read, its counts are NaN. */
export async function committedReport(job: Job): Promise<RunReport> {
  const report = await readReport(job).catch((error: unknown): RunReport => ({
    input_records: NaN,
    correct_records: NaN,
    wrong_records: NaN,
    tables: [],
    rejections: [],
    histograms: {},
    dialects: [],
    ...(job.isDryRun && { dry_run: true }),
    warnings: [
      `${job.isDryRun ? 'The dry run passed.' : COMMITTED} Its counts are unknown. ${messageOf(error)}`,
    ],
  }));
  if (report) return report;
  throw new Error('The pipeline ended without a commit. Does its graph call `loadTables`?');
}
