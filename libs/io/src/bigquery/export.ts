import { randomUUID } from 'node:crypto';
import type { StoredFile } from '../files/file-store';
import { BucketStore } from '../google/bucket-store';
import type { Cloud } from '../google/cloud';
import type { Run, TableExport, TableRead } from '../warehouse/warehouse';
import type { BigQueryJob } from './api';
import { queryJob, runJob } from './jobs';
import { describeTable, type LiveTable, tableReference } from './live-table';
import { planRead } from './plan-read';
import { queryPages } from './query';
import { literal } from './sql';

/** What a job id and its files are named after. Each try has its own, so no two can mix. */
const newExportName = (): string => `export_${randomUUID()}`;

/** BigQuery puts a file's number in the place of the star. */
const numbered = (uri: string, index: number): string =>
  uri.replace(/\*(?=\.jsonl$)/, String(index).padStart(12, '0'));

/** The files that the job counts. Any beyond them are left from an attempt that failed. */
async function exportedFiles(
  cloud: Cloud,
  uri: string,
  count: number | undefined,
): Promise<StoredFile[]> {
  if (count === 0) return [];
  const listed = new Map(
    (await new BucketStore(cloud).match(uri)).map((file) => [file.path, file]),
  );
  return Array.from({ length: count ?? listed.size }, (_, index) => {
    const file = listed.get(numbered(uri, index));
    if (!file) throw new Error(`BigQuery wrote ${numbered(uri, index)}, but it is gone.`);
    // Google warns that an export's generation may still change.
    return { ...file, version: '' };
  });
}

const countIn = (text: string | undefined): number | undefined =>
  text === undefined ? undefined : Number(text);

/** An extract counts no rows. The table's own count serves if all of them were there throughout. */
function extractedRows(before: LiveTable, after: LiveTable, job: BigQueryJob): number | undefined {
  const isSteady =
    before.numRows === after.numRows &&
    before.lastModifiedTime === after.lastModifiedTime &&
    !after.streamingBuffer &&
    !after.timePartitioning?.expirationMs &&
    !job.statistics?.rowLevelSecurityStatistics?.rowLevelSecurityApplied;
  return isSteady ? countIn(before.numRows) : undefined;
}

export async function exportTable(
  cloud: Cloud,
  run: Run,
  read: TableRead,
  signal?: AbortSignal,
): Promise<TableExport> {
  const { live, query, isExtract } = await planRead(cloud, read);
  const name = newExportName();
  const uri = `${run.staging}/${name}-*.jsonl`;
  const start = (configuration: object): Promise<BigQueryJob> =>
    runJob(cloud, `headrace_${run.id}_${name}`, live.location, configuration, signal);
  const filesOf = ({ jobReference }: BigQueryJob, count?: string): Promise<StoredFile[]> => {
    // With no count, the files of a second attempt cannot be told from those of the first.
    if (count === undefined && !jobReference.jobId.endsWith('_1'))
      throw new Error('BigQuery had to start over, and did not count its files. Run again.');
    return exportedFiles(cloud, uri, countIn(count));
  };

  if (isExtract) {
    const job = await start({
      extract: {
        sourceTable: tableReference(cloud, read.name),
        destinationUris: [uri],
        destinationFormat: 'NEWLINE_DELIMITED_JSON',
      },
    });
    return {
      files: await filesOf(job, job.statistics?.extract?.destinationUriFileCounts?.[0]),
      rows: extractedRows(live, await describeTable(cloud, read.name), job),
    };
  }
  // Unlike a query's result, this needs no table to land in and has no limit of 10 GB.
  const options = `uri = ${literal(uri)}, format = 'JSON', overwrite = true`;
  const job = await start(queryJob(`EXPORT DATA OPTIONS (${options}) AS ${query}`));
  const { fileCount, rowCount } = job.statistics?.query?.exportDataStatistics ?? {};
  return { files: await filesOf(job, fileCount), rows: countIn(rowCount) };
}

/**
 * For the emulator, whose exports the Cloud Storage emulator cannot serve: it knows only objects that
 * came through its API. So the same query's rows are fetched, and written in the same form.
 */
export async function exportThroughPages(
  cloud: Cloud,
  run: Run,
  read: TableRead,
  signal?: AbortSignal,
): Promise<TableExport> {
  const { query } = await planRead(cloud, read);
  const uri = `${run.staging}/${newExportName()}-*.jsonl`;
  let [files, rows] = [0, 0];
  for await (const { columns, rows: page } of queryPages(cloud, query, { signal })) {
    const objects = page.map((row) => Object.fromEntries(columns.map((key, at) => [key, row[at]])));
    const lines = objects.map((object) => Buffer.from(`${JSON.stringify(object)}\n`));
    await new BucketStore(cloud).write(numbered(uri, files++), lines);
    rows += page.length;
  }
  return { files: await exportedFiles(cloud, uri, files), rows };
}
