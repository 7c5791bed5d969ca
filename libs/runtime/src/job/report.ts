// The commit runs inside the pipeline, perhaps on another machine, so its report comes back as a file.
import { storeFor } from '@headrace/io';
import type { Job, RunReport } from './job';

const reportPath = ({ staging }: Job): string => `${staging}/report.json`;

export async function writeReport(job: Job, report: RunReport): Promise<void> {
  await storeFor().write(reportPath(job), [Buffer.from(JSON.stringify(report))]);
}

export async function readReport(job: Job): Promise<RunReport> {
  const bytes = await storeFor().readIfPresent(reportPath(job));
  if (!bytes) throw new Error('The pipeline ended without a commit. Does its graph call `commit`?');
  return JSON.parse(bytes.toString()) as RunReport;
}
