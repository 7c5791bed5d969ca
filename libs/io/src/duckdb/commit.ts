// What a run does to the local warehouse, inside one transaction.
import type { DuckDBConnection } from '@duckdb/node-api';
import { sameName, tableId } from '@headrace/catalog';
import { takenMeanwhile } from '../warehouse/refusals';
import { inPartitions, partitionColumn } from '../warehouse/touched-partitions';
import { type BeforeChange, isWhole, type Load, type RowsBefore } from '../warehouse/warehouse';
import { evolve } from './evolve';
import { readFiles, readRuns, recordFiles, recordRun } from './history';
import { judgeChange, replacesTable } from './judge-change';
import { refuseRepeatedKeys } from './keys';
import { readEntry, writeEntry } from './ledger';
import { mergeRows } from './merge';
import { countRows } from './query';
import { identifier, literal, qualified, selectShards } from './sql';

/** SQL for the stored rows that give way, where only some do. */
function replacedRows({ table, write, scope, partitions = [] }: Load): string | undefined {
  if (write === 'partitions')
    return inPartitions(table, partitions, identifier(partitionColumn(table)!.name));
  const column =
    write === 'replace' && table.fields.find(({ name }) => sameName(name, scope?.column ?? ''));
  return column ? `${identifier(column.name)} = ${literal(scope!.value)}` : undefined;
}

async function refuseTakenFiles(connection: DuckDBConnection, load: Load): Promise<void> {
  const taken = new Set((await readFiles(connection, load.name)).map(({ digest }) => digest));
  const names = (load.files ?? []).flatMap(({ digest, name }) => (taken.has(digest) ? name : []));
  if (names.length) throw takenMeanwhile(load, names);
}

async function addRows(connection: DuckDBConnection, load: Load): Promise<void> {
  const insert = `INSERT INTO ${qualified(load.name)} ${selectShards(load)}`;
  const inserted = load.shards.length ? (await connection.run(insert)).rowsChanged : 0;
  if (inserted !== load.rows)
    throw new Error(`The shards of ${tableId(load.name)} hold ${inserted} rows, not ${load.rows}.`);
  await refuseRepeatedKeys(connection, load);
}

async function commitLoad(
  connection: DuckDBConnection,
  runId: string,
  load: Load,
): Promise<RowsBefore> {
  const { name, write } = load;
  const entry = await readEntry(connection, name);
  const rows = entry ? await countRows(connection, qualified(name)) : 0;
  if (entry?.runId === runId) return { rows };

  const isEmptied = isWhole(load) || replacesTable(judgeChange(entry, load));
  await writeEntry(connection, name, {
    ...(await evolve(connection, entry, load, !isWhole(load))),
    runId,
  });
  if (load.newFilesOnly) await refuseTakenFiles(connection, load);
  await recordFiles(connection, name, runId, load.files ?? []);
  if (write === 'merge')
    return { rows, replaced: isEmptied ? rows : 0, ...(await mergeRows(connection, load)) };

  const some = replacedRows(load);
  const deleted = some && (await connection.run(`DELETE FROM ${qualified(name)} WHERE ${some}`));
  await addRows(connection, load);
  return { rows, replaced: isEmptied ? rows : deleted ? deleted.rowsChanged : 0 };
}

export async function commitLoads(
  connection: DuckDBConnection,
  runId: string,
  loads: readonly Load[],
  beforeChange?: BeforeChange,
): Promise<void> {
  if ((await readRuns(connection, { id: runId, limit: 1 })).length) return;
  const before: RowsBefore[] = [];
  for (const load of loads) before.push(await commitLoad(connection, runId, load));
  const record = await beforeChange?.(before);
  if (record) await recordRun(connection, record);
}
