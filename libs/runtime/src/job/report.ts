// The commit runs inside the pipeline, perhaps on another machine, so its report comes back as a file.
import { storeFor } from '@headrace/io';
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

const markPath = ({ staging }: Job): string => `${staging}/committed`;

/** Never fails: the tables have changed, whether or not that can be noted. */
export async function markCommitted(job: Job): Promise<void> {
  await storeFor(job.staging, job.cloud)
    .write(markPath(job), [Buffer.from(job.id)])
    .catch(() => undefined);
}

export async function hasCommitted(job: Job): Promise<boolean> {
  return (await storeFor(job.staging, job.cloud).readIfPresent(markPath(job))) !== undefined;
}
