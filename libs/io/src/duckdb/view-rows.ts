// Lets a query read a view's rows as it would a table's, while the warehouse stays read-only.
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { DuckDBConnection } from '@duckdb/node-api';
import { parseTableName } from '@headrace/catalog';
import { diskStore } from '../files/disk-store';
import { createSpillFolder } from '../files/run-folders';
import { newShard } from '../shards/shard-encoder';
import type { ViewRows } from '../warehouse/warehouse';
import { columnList, DATABASE, identifier, literal, selectShards } from './sql';

const VIEWS = identifier('local views');

async function fill(connection: DuckDBConnection, target: string, view: ViewRows): Promise<void> {
  const { id, fields, rows } = view;
  await connection.run(`CREATE TABLE ${target} (${columnList(fields)})`);
  if (rows.length === 0) return;
  const folder = await createSpillFolder();
  try {
    const shard = newShard('duckdb', id, fields);
    const path = join(folder, `rows.${shard.extension}`);
    shard.add(rows);
    await diskStore.write(path, shard.finish());
    const select = selectShards({
      name: parseTableName(id),
      table: { id, fields, deletionProtection: false },
      write: 'replace',
      columns: fields,
      shards: [path],
      rows: rows.length,
    });
    await connection.run(`INSERT INTO ${target} ${select}`);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** Keeps the rows in memory, for this connection alone. */
export async function addViews(
  connection: DuckDBConnection,
  views: readonly ViewRows[],
): Promise<void> {
  if (views.length === 0) return;
  await connection.run(`ATTACH ':memory:' AS ${VIEWS}`);
  const datasets = new Set<string>();
  for (const [index, view] of views.entries()) {
    const { dataset, table } = parseTableName(view.id);
    const [schema, rows] = [`${VIEWS}.${identifier(dataset)}`, `${VIEWS}.main."rows ${index}"`];
    await fill(connection, rows, view);
    // Behind a view of DuckDB's, a DELETE or an UPDATE fails instead of seeming to work.
    await connection.run(
      `CREATE SCHEMA IF NOT EXISTS ${schema}; CREATE VIEW ${schema}.${identifier(table)} AS FROM ${rows}`,
    );
    datasets.add(dataset.toLowerCase());
  }
  const stored = await connection.runAndReadAll(
    `SELECT lower(schema_name) FROM duckdb_schemas() WHERE database_name = current_database()`,
  );
  // A dataset that is on the path is looked for there alone, so its tables must be on it too.
  const path = [
    `${DATABASE}.main`,
    ...[...datasets].map((name) => `${VIEWS}.${identifier(name)}`),
    ...stored
      .getRows()
      .flatMap(([name]) =>
        datasets.has(name as string) ? `${DATABASE}.${identifier(name as string)}` : [],
      ),
  ];
  await connection.run(`SET search_path = ${literal(path.join())}`);
}
