// The warehouse's record of its own tables. DuckDB's types cannot say which BigQuery definition a
// table was made from, and that is what a changed schema file has to be compared with.
import type { DuckDBConnection } from '@duckdb/node-api';
import { UserError } from '@headrace/base';
import {
  type Approval,
  type Standing,
  type Table,
  tableId,
  type TableName,
} from '@headrace/catalog';
import { DATABASE, qualified } from './sql';

const FORMAT = 1;
const LEDGER: TableName = { dataset: '_headrace', table: 'tables' };

const RESERVED_DATASETS = /^(_headrace|information_schema|pg_catalog)$/i;

export interface LedgerEntry {
  table: Table;
  /** The table's approvals when its definition last changed. Only newer ones count. */
  approvals?: Approval[];
  /** Every approval that has changed the table, even if the file no longer has it. */
  used?: Approval[];
  /** Where in git the file was, if it is in git. */
  standing?: Standing;
  /** The run that last wrote the table. */
  runId?: string;
}

/** The spelling under which a table exists. DuckDB, unlike BigQuery, ignores letter case. */
export async function existingId(
  connection: DuckDBConnection,
  name: TableName,
): Promise<string | undefined> {
  const found = await connection.runAndReadAll(
    `SELECT table_schema || '.' || table_name FROM information_schema.tables
     WHERE table_catalog = current_database() AND table_schema || '.' || table_name = $1 COLLATE NOCASE`,
    [tableId(name)],
  );
  return found.getRows()[0]?.[0] as string | undefined;
}

/** What is on record for a table, or undefined when the table does not exist. */
export async function readEntry(
  connection: DuckDBConnection,
  name: TableName,
): Promise<LedgerEntry | undefined> {
  const id = tableId(name);
  if (RESERVED_DATASETS.test(name.dataset)) {
    throw new UserError(
      `The local warehouse keeps the dataset ${name.dataset} for itself. Use another name.`,
    );
  }
  const existing = await existingId(connection, name);
  if (existing === undefined) return undefined;

  const sql = `SELECT format, entry FROM ${qualified(LEDGER)} WHERE id = $1`;
  const [format, entry] = (await existingId(connection, LEDGER))
    ? ((await connection.runAndReadAll(sql, [id])).getRows()[0] ?? [])
    : [];
  if (entry === undefined) {
    const cause =
      existing === id
        ? 'was not made by Headrace'
        : `would be the same as ${existing}, because DuckDB ignores letter case`;
    throw new UserError(
      `The local table ${id} ${cause}, so it is left alone. Use another name, or another --warehouse.`,
    );
  }
  if (Number(format) > FORMAT) {
    throw new UserError(
      `The local table ${id} was written by a newer Headrace. Upgrade to use it.`,
    );
  }
  return JSON.parse(entry as string) as LedgerEntry;
}

export async function writeEntry(
  connection: DuckDBConnection,
  name: TableName,
  entry: LedgerEntry,
): Promise<void> {
  const ledger = qualified(LEDGER);
  await connection.run(`CREATE SCHEMA IF NOT EXISTS ${DATABASE}.${LEDGER.dataset};
    CREATE TABLE IF NOT EXISTS ${ledger} (id VARCHAR, format INTEGER, entry VARCHAR)`);
  await connection.run(`DELETE FROM ${ledger} WHERE id = $1`, [tableId(name)]);
  await connection.run(`INSERT INTO ${ledger} VALUES ($1, ${FORMAT}, $2)`, [
    tableId(name),
    JSON.stringify(entry),
  ]);
}
