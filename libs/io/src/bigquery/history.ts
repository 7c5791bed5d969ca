// Reads the history, and stages its new rows. A deployment may lack its tables, or an account the right to them.
import { randomUUID } from 'node:crypto';
import { messageOf } from '@headrace/base';
import { FILES_TABLE, RUNS_TABLE, type Table, type TableName } from '@headrace/catalog';
import { storeFor } from '../files/store-for';
import { type Cloud, explainCloudError, statusOf } from '../google/cloud';
import type { RunFilter, RunRecord, TakenFile } from '../warehouse/history';
import type { QueryValue, Run } from '../warehouse/warehouse';
import { historyName, runsSql, takenFilesSql } from './history-sql';
import { isDenied } from './job-errors';
import { queryJob, runJob } from './jobs';
import { describeTable, getTable, type LiveTable } from './live-table';
import { resultRows } from './query';

/** Undefined only if BigQuery says that it is not there, or not for this account. */
export const findHistory = (cloud: Cloud, table: Table): Promise<LiveTable | undefined> =>
  getTable(cloud, historyName(table)).catch((error: unknown) => {
    if (statusOf(error) === 404 || isDenied(error)) return undefined;
    throw explainCloudError(error, `read the history in ${table.id}`);
  });

async function read(
  cloud: Cloud,
  table: Table,
  sql: () => Promise<string> | string,
): Promise<QueryValue[][] | undefined> {
  const live = await findHistory(cloud, table);
  if (!live) return undefined;
  const [id, query] = [`headrace_history_${randomUUID()}`, await sql()];
  try {
    const job = await runJob(cloud, id, live.location, queryJob(query));
    return await resultRows(cloud, job);
  } catch (error) {
    // An account that may run no job at all has another trouble than a missing history.
    if (isDenied(error) && !/jobs\.create/.test(messageOf(error))) return undefined;
    throw explainCloudError(error, `read the history in ${table.id}`);
  }
}

export async function readFiles(cloud: Cloud, name: TableName): Promise<TakenFile[] | undefined> {
  const sql = async (): Promise<string> =>
    `${takenFilesSql(cloud, name, await describeTable(cloud, name))} ORDER BY loaded, name`;
  const rows = (await read(cloud, FILES_TABLE, sql)) as [string, string, string][] | undefined;
  return rows?.map(([digest, name, version]) => ({ digest, name, version }));
}

export async function readRuns(cloud: Cloud, filter: RunFilter): Promise<RunRecord[] | undefined> {
  return (await read(cloud, RUNS_TABLE, () => runsSql(cloud, filter)))?.map((row) => ({
    id: row[0] as string,
    pipeline: row[1] as string,
    started: new Date(row[2] as string).toISOString(),
    input_records: Number(row[3]),
    wrong_records: Number(row[4]),
    inputs: JSON.parse(row[5] as string) as object[],
    tables: JSON.parse(row[6] as string) as object[],
  }));
}

/** Puts rows of the history beside the shards, since a query's text could not hold them all. */
export async function writeRows(cloud: Cloud, run: Run, rows: readonly object[]): Promise<string> {
  const path = `${run.staging}/history-${randomUUID()}.jsonl`;
  const text = rows.map((row) => `${JSON.stringify(row)}\n`).join('');
  await storeFor(path, cloud).write(path, [Buffer.from(text)]);
  return path;
}
