import type { DuckDBConnection } from '@duckdb/node-api';
import { keyColumns } from '../warehouse/merge';
import { type FaultyKeys, KEYS_SHOWN, repeatedKeys } from '../warehouse/refusals';
import { isWhole, type Load } from '../warehouse/warehouse';
import { identifier, qualified, selectShards } from './sql';

export const keyList = ({ table }: Load): string =>
  keyColumns(table)
    .map(({ name }) => identifier(name))
    .join(', ');

/** @param query Gives each faulty key once. Undefined if it gives none. */
export async function faultyKeys(
  connection: DuckDBConnection,
  load: Load,
  query: string,
): Promise<FaultyKeys | undefined> {
  const texts = keyColumns(load.table).map(({ name }) => `CAST(${identifier(name)} AS VARCHAR)`);
  const found = await connection.runAndReadAll(
    `SELECT count(*) OVER (), ${texts.join(', ')} FROM (${query}) ORDER BY ${keyList(load)} LIMIT ${KEYS_SHOWN}`,
  );
  const rows = found.getRows();
  return (
    rows[0] && { total: Number(rows[0][0]), lowest: rows.map((row) => row.slice(1) as string[]) }
  );
}

/** Call it once the rows are in. Keys that the table repeated before, and the load lacks, are left to `audit`. */
export async function refuseRepeatedKeys(connection: DuckDBConnection, load: Load): Promise<void> {
  const key = keyList(load);
  if (!key || load.rows === 0) return;
  const touched = isWhole(load) ? '' : `SEMI JOIN (${selectShards(load)}) USING (${key})`;
  const query = `SELECT ${key} FROM ${qualified(load.name)} ${touched} GROUP BY ALL HAVING count(*) > 1`;
  const repeated = await faultyKeys(connection, load, query);
  if (repeated) throw repeatedKeys(load, repeated);
}
