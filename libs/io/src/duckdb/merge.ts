// DuckDB's own MERGE picks one of several rows for a key in silence, and its UPDATE rewrites every
// block that it touches. So this settles the rows first, then deletes and inserts.
import type { DuckDBConnection } from '@duckdb/node-api';
import { type Field, sameName } from '@headrace/catalog';
import { ABSENT } from '../warehouse/merge';
import { conflictingRows, incompleteRows } from '../warehouse/refusals';
import type { Load, RowsBefore } from '../warehouse/warehouse';
import { faultyKeys, keyList } from './keys';
import { countRows } from './query';
import { identifier, qualified, selectShards } from './sql';

const MASK = identifier(ABSENT.name);

/** Keeps each key's rows with the highest value. NULL is the lowest, and NaN next, as in BigQuery. */
function latestOnly(load: Load): string {
  const field = load.table.fields.find(({ name }) => sameName(name, load.latestBy ?? ''));
  if (!field) return '';
  const column = identifier(field.name);
  const order = [...(field.type === 'FLOAT' ? [`NOT isnan(${column})`] : []), column];
  return `QUALIFY rank() OVER (PARTITION BY ${keyList(load)} ORDER BY ${order.map((by) => `${by} DESC NULLS LAST`).join(', ')}) = 1`;
}

/** For each column that some row lacks, the SQL that tells whether a row does. */
async function absences(connection: DuckDBConnection, load: Load): Promise<Map<Field, string>> {
  const found = await connection.runAndReadAll(`SELECT DISTINCT ${MASK} FROM incoming`);
  const masks = found.getRows().map(([mask]) => mask as string | null);
  return new Map(
    load.table.fields.flatMap((field): [Field, string][] => {
      const at = load.columns.findIndex(({ name }) => sameName(name, field.name));
      if (at < 0) return [[field, 'true']];
      return masks.some((mask) => mask?.[at] === '1') ? [[field, `${MASK}[${at + 1}] = '1'`]] : [];
    }),
  );
}

export async function mergeRows(
  connection: DuckDBConnection,
  load: Load,
): Promise<Pick<RowsBefore, 'updated' | 'inserted'>> {
  if (load.rows === 0) return { updated: 0, inserted: 0 };
  const [table, key] = [qualified(load.name), keyList(load)];
  await connection.run(`CREATE OR REPLACE TEMP TABLE incoming AS
    SELECT DISTINCT * FROM (${selectShards(load)}) ${latestOnly(load)}`);
  const twice = `SELECT ${key} FROM incoming GROUP BY ALL HAVING count(*) > 1`;
  const conflicts = await faultyKeys(connection, load, twice);
  if (conflicts) throw conflictingRows(load, conflicts);

  const absent = await absences(connection, load);
  const isNew = `stored.${identifier(load.table.primaryKey![0]!)} IS NULL`;
  const values = load.table.fields.map((field) => {
    const column = identifier(field.name);
    if (!absent.has(field)) return `incoming.${column}`;
    return `CASE WHEN ${absent.get(field)} AND NOT ${isNew} THEN stored.${column} ELSE incoming.${column} END AS ${column}`;
  });
  await connection.run(`CREATE OR REPLACE TEMP TABLE merged AS
    SELECT ${values.join(', ')} FROM incoming LEFT JOIN ${table} stored USING (${key})`);

  const lacking = [];
  for (const { name, mode } of absent.keys()) {
    if (
      mode === 'REQUIRED' &&
      (await countRows(connection, `merged WHERE ${identifier(name)} IS NULL`))
    )
      lacking.push(name);
  }
  if (lacking.length) {
    const hasGap = lacking.map((name) => `${identifier(name)} IS NULL`).join(' OR ');
    const keys = await faultyKeys(connection, load, `SELECT ${key} FROM merged WHERE ${hasGap}`);
    throw incompleteRows(load, keys!, lacking);
  }

  const isSameKey = load.table
    .primaryKey!.map(identifier)
    .map((k) => `stored.${k} = incoming.${k}`);
  const { rowsChanged: updated } = await connection.run(
    `DELETE FROM ${table} stored USING incoming WHERE ${isSameKey.join(' AND ')}`,
  );
  const { rowsChanged } = await connection.run(`INSERT INTO ${table} FROM merged`);
  return { updated, inserted: rowsChanged - updated };
}
