// The SQL on the history's tables. Rows are only ever added to those of runs and files.
import {
  FILES_TABLE,
  HISTORY_DATASET,
  LOCKS_TABLE,
  RUNS_TABLE,
  type Table,
  tableId,
  type TableName,
} from '@headrace/catalog';
import type { Cloud } from '../google/cloud';
import type { RunFilter, RunRecord } from '../warehouse/history';
import { isWhole, type Load } from '../warehouse/warehouse';
import { fullName, type LiveTable } from './live-table';
import { columnList } from './load-sql';
import { allOf, identifier, literal } from './sql';

export const historyName = ({ id }: Table): TableName => ({
  dataset: HISTORY_DATASET,
  table: id.split('.')[1]!,
});

const named = (cloud: Cloud, table: Table): string =>
  identifier(fullName(cloud, historyName(table)));

/** What the history calls a table. */
const idOf = (cloud: Cloud, name: TableName): string =>
  (name.project ?? cloud.project) === cloud.project ? tableId(name) : fullName(cloud, name);

/** The row that says that a table was replaced whole, so that its earlier files count as new. */
export const EMPTIED = { digest: '', name: '', version: '' };

/** A load's rows for the table of files, but for their time. */
export const fileRows = (
  cloud: Cloud,
  runId: string,
  load: Load,
  files = [...(isWhole(load) ? [EMPTIED] : []), ...(load.files ?? [])],
): object[] => files.map((file) => ({ table_id: idOf(cloud, load.name), ...file, run_id: runId }));

export const FILE_COLUMNS = FILES_TABLE.fields.filter(({ name }) => name !== 'loaded');

export const runRow = (run: RunRecord): object => ({
  ...run,
  inputs: JSON.stringify(run.inputs),
  tables: JSON.stringify(run.tables),
});

/** Those since the table was last replaced, and none of an earlier table of the same name. */
export function takenFilesSql(cloud: Cloud, name: TableName, live: LiveTable): string {
  const rows = `${named(cloud, FILES_TABLE)} WHERE table_id = ${literal(idOf(cloud, name))}`;
  const created = `TIMESTAMP_MILLIS(${Number(live.creationTime ?? 0)})`;
  const emptied = `(SELECT MAX(loaded) FROM ${rows} AND digest = '')`;
  return `SELECT digest, name, version FROM ${rows} AND digest != '' AND loaded >= ${created} AND loaded >= COALESCE(${emptied}, ${created})`;
}

/** The names of the staged files that a table has taken. */
export const takenAgainSql = (
  cloud: Cloud,
  { name, live }: Load & { live: LiveTable },
  staged: string,
): string =>
  `SELECT name FROM ${staged} WHERE table_id = ${literal(idOf(cloud, name))} AND digest IN (SELECT digest FROM (${takenFilesSql(cloud, name, live)}))`;

export function runsSql(cloud: Cloud, { id, pipeline, limit }: RunFilter): string {
  const filter = allOf(
    id !== undefined && `id = ${literal(id)}`,
    pipeline !== undefined && `pipeline = ${literal(pipeline)}`,
  );
  return `SELECT ${columnList(RUNS_TABLE.fields)} FROM ${named(cloud, RUNS_TABLE)} WHERE ${filter} ORDER BY started DESC, id LIMIT ${BigInt(limit)}`;
}

export function recordFilesSql(cloud: Cloud, staged: string): string {
  const columns = columnList(FILE_COLUMNS);
  return `INSERT INTO ${named(cloud, FILES_TABLE)} (${columns}, loaded) SELECT ${columns}, CURRENT_TIMESTAMP() FROM ${staged}`;
}

export function recordRunSql(cloud: Cloud, staged: string): string {
  const columns = columnList(RUNS_TABLE.fields);
  return `INSERT INTO ${named(cloud, RUNS_TABLE)} (${columns}) SELECT ${columns} FROM ${staged}`;
}

/**
 * Transactions that only add rows never conflict, so each also updates a row for each of its tables.
 * @returns `prepare` must be committed first, or two first runs would each update a row of their own.
 */
export function lockSql(
  cloud: Cloud,
  runId: string,
  loads: readonly Load[],
): { prepare: string; take: string } {
  const locks = named(cloud, LOCKS_TABLE);
  const ids = loads.map(({ name }) => literal(idOf(cloud, name))).join(', ');
  return {
    prepare: `INSERT INTO ${locks} (table_id, run_id) SELECT wanted, '' FROM UNNEST([${ids}]) AS wanted WHERE wanted NOT IN (SELECT table_id FROM ${locks})`,
    take: `UPDATE ${locks} SET run_id = ${literal(runId)} WHERE table_id IN (${ids})`,
  };
}
