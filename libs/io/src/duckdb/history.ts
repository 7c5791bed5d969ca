// The history lies in the same file as the tables, so one transaction covers both.
import type { DuckDBConnection } from '@duckdb/node-api';
import {
  FILES_TABLE,
  HISTORY_DATASET,
  parseTableName,
  RUNS_TABLE,
  type Table,
  tableId,
  type TableName,
} from '@headrace/catalog';
import type { RunFilter, RunRecord, TakenFile } from '../warehouse/history';
import { existingId } from './ledger';
import { columnList, DATABASE, qualified } from './sql';

const nameOf = ({ id }: Table): TableName => parseTableName(id);
const [RUNS, FILES] = [qualified(nameOf(RUNS_TABLE)), qualified(nameOf(FILES_TABLE))];

/** A warehouse of an earlier release has no history until its next run. */
const exists = async (connection: DuckDBConnection, table: Table): Promise<boolean> =>
  (await existingId(connection, nameOf(table))) !== undefined;

const create = (connection: DuckDBConnection, table: Table): Promise<unknown> =>
  connection.run(`CREATE SCHEMA IF NOT EXISTS ${DATABASE}.${HISTORY_DATASET};
    CREATE TABLE IF NOT EXISTS ${qualified(nameOf(table))} (${columnList(table.fields)})`);

export async function readRuns(
  connection: DuckDBConnection,
  { id, pipeline, limit }: RunFilter,
): Promise<RunRecord[]> {
  if (!(await exists(connection, RUNS_TABLE))) return [];
  const found = await connection.runAndReadAll(
    `SELECT id, pipeline, epoch_ms(started), input_records, wrong_records, inputs, tables FROM ${RUNS}
     WHERE id = coalesce($1, id) AND pipeline = coalesce($2, pipeline)
     ORDER BY started DESC, id LIMIT $3`,
    [id ?? null, pipeline ?? null, BigInt(limit)],
  );
  return found.getRows().map((row) => ({
    id: row[0] as string,
    pipeline: row[1] as string,
    started: new Date(Number(row[2])).toISOString(),
    input_records: Number(row[3]),
    wrong_records: Number(row[4]),
    inputs: JSON.parse(row[5] as string) as object[],
    tables: JSON.parse(row[6] as string) as object[],
  }));
}

export async function recordRun(connection: DuckDBConnection, run: RunRecord): Promise<void> {
  await create(connection, RUNS_TABLE);
  await connection.run(`INSERT INTO ${RUNS} VALUES ($1, $2, $3, $4, $5, $6, $7)`, [
    ...[run.id, run.pipeline, run.started, BigInt(run.input_records), BigInt(run.wrong_records)],
    ...[JSON.stringify(run.inputs), JSON.stringify(run.tables)],
  ]);
}

export async function readFiles(
  connection: DuckDBConnection,
  name: TableName,
): Promise<TakenFile[]> {
  if (!(await exists(connection, FILES_TABLE))) return [];
  const sql = `SELECT digest, name, version FROM ${FILES} WHERE table_id = $1 ORDER BY loaded, name`;
  const found = await connection.runAndReadAll(sql, [tableId(name)]);
  return found.getRowObjects() as unknown as TakenFile[];
}

export async function recordFiles(
  connection: DuckDBConnection,
  name: TableName,
  runId: string,
  files: readonly TakenFile[],
): Promise<void> {
  if (files.length === 0) return;
  await create(connection, FILES_TABLE);
  await connection.run(
    `INSERT INTO ${FILES} SELECT $1, file ->> 'digest', file ->> 'name', file ->> 'version', $2, now()
     FROM unnest(CAST($3::JSON AS JSON[])) AS files(file)`,
    [tableId(name), runId, JSON.stringify(files)],
  );
}

/** For a table that has been emptied: its files must count as new again. */
export async function forgetFiles(connection: DuckDBConnection, name: TableName): Promise<void> {
  if (await exists(connection, FILES_TABLE))
    await connection.run(`DELETE FROM ${FILES} WHERE table_id = $1`, [tableId(name)]);
}
