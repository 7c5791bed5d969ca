// The commit runs inside the pipeline, perhaps on another machine, so its report comes back as a file.
import { openWarehouse, storeFor } from '@headrace/io';
import type { Job, RunReport } from './job';

const reportPath = ({ staging }: Job): string => `${staging}/report.json`;

export async function writeReport(job: Job, report: RunReport): Promise<void> {
  await storeFor(job.staging, job.cloud).write(reportPath(job), [
    Buffer.from(JSON.stringify(report)),
  ]);
}

/** Undefined until the commit has begun. */
export async function readReport(job: Job): Promise<RunReport | undefined> {
  const bytes = await storeFor(job.staging, job.cloud).readIfPresent(reportPath(job));
  return bytes && (JSON.parse(bytes.toString()) as RunReport);
}

/** Holds the id of the run that is committing, which a template's launcher chose, and then `DONE`. */
const markPath = ({ staging }: Job): string => `${staging}/commit`;
const DONE = 'done';

const mark = (job: Job, text: string): Promise<void> =>
  storeFor(job.staging, job.cloud).write(markPath(job), [Buffer.from(text)]);

export async function beginCommit(job: Job, report: RunReport): Promise<void> {
  await mark(job, job.id);
  await writeReport(job, report);
}

/** Never fails: the tables have changed, whether or not that can be noted. */
export async function endCommit(job: Job, warnings: readonly string[]): Promise<void> {
  try {
    if (!job.isDryRun) await mark(job, DONE);
    const report = warnings.length > 0 && (await readReport(job));
    if (report) await writeReport(job, { ...report, warnings: [...report.warnings, ...warnings] });
  } catch {
    // The history can still tell.
  }
}

export async function hasCommitted(job: Job): Promise<boolean> {
  const id = (await storeFor(job.staging, job.cloud).readIfPresent(markPath(job)))?.toString();
  if (id === undefined || id === DONE) return id === DONE;
  // Its worker may have died between the commit and the note of it.
  return Boolean((await openWarehouse(job.warehouse).runs({ id, limit: 1 }))?.length);
}
