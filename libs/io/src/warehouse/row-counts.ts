import pMap from 'p-map';
import { parseTableName } from '@headrace/catalog';
import { isDenied } from '../bigquery/job-errors';
import { fullName, getTable, rowCount, TABLES_AT_ONCE } from '../bigquery/live-table';
import { connect } from '../duckdb/connection';
import { qualified } from '../duckdb/sql';
import { type Cloud, explainCloudError, statusOf } from '../google/cloud';
import type { WarehouseLocation } from './warehouse';

/** A table's rows, or why they are unknown. BigQuery keeps no count of an external table. */
export type RowCount = number | 'absent' | 'denied' | 'uncounted';

async function inBigQuery(cloud: Cloud, id: string): Promise<RowCount> {
  const name = parseTableName(id);
  try {
    const live = await getTable(cloud, name);
    return ['TABLE', 'SNAPSHOT'].includes(live.type ?? 'TABLE') ? rowCount(live) : 'uncounted';
  } catch (error) {
    if (statusOf(error) === 404) return 'absent';
    if (isDenied(error)) return 'denied';
    throw explainCloudError(error, `read the table ${fullName(cloud, name)}`);
  }
}

async function inDuckDb(file: string, ids: readonly string[]): Promise<RowCount[]> {
  const { connection, close } = await connect(file, 'READ_ONLY');
  const column = async (sql: string): Promise<unknown[]> =>
    (await connection.runAndReadAll(sql)).getRows().flat();
  try {
    const stored = new Set(
      await column(`SELECT schema_name || '.' || table_name FROM duckdb_tables()
        WHERE database_name = current_database()`),
    );
    const counts: RowCount[] = [];
    for (const id of ids) {
      // DuckDB's `estimated_size` includes deleted rows, and a count reads no column.
      const sql = `SELECT count(*) FROM ${qualified(parseTableName(id))}`;
      counts.push(stored.has(id) ? Number((await column(sql))[0]) : 'absent');
    }
    return counts;
  } finally {
    close();
  }
}

/** The rows of each table, in the order of `ids`. It reads no value, and bills nothing. */
export function countRows(
  location: WarehouseLocation,
  ids: readonly string[],
): Promise<RowCount[]> {
  return location.kind === 'duckdb'
    ? inDuckDb(location.file, ids)
    : pMap(ids, (id) => inBigQuery(location.cloud, id), { concurrency: TABLES_AT_ONCE });
}
