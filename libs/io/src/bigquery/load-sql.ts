// The SQL that brings staged rows into a table, in every way of writing but a merge.
import type { Field } from '@headrace/catalog';
import { ROW } from '../warehouse/export-values';
import { keyColumns } from '../warehouse/merge';
import { KEYS_SHOWN } from '../warehouse/refusals';
import { inPartitions, partitionColumn } from '../warehouse/touched-partitions';
import { isWhole, type Load, type PartitionSpan } from '../warehouse/warehouse';
import type { LiveTable } from './live-table';
import { allOf, columnOf, emptyFilter, identifier, literal } from './sql';

/** A load whose rows lie in a temporary table. Both tables are named as in SQL. */
export interface StagedLoad extends Load {
  target: string;
  staged: string;
  live: LiveTable;
}

export const NEW_ROW = 'headrace_new';
export const newColumn = (name: string): string => `${NEW_ROW}.${identifier(name)}`;

export const keyOf = ({ table }: Load): string[] => keyColumns(table).map(({ name }) => name);

export const isSameKey = (load: Load): string =>
  allOf(...keyOf(load).map((name) => `${columnOf(name)} = ${newColumn(name)}`));

/** A key's columns under names that no other column of a query has. */
export const keyAliases = (load: Load): string[] => keyOf(load).map((_, at) => `key_${at}`);
export const selectKey = (load: Load, column: (name: string) => string): string =>
  keyOf(load)
    .map((name, at) => `${column(name)} AS key_${at}`)
    .join(', ');

export const columnList = (columns: readonly Field[], write = identifier): string =>
  columns.map(({ name }) => write(name)).join(', ');

/** A condition on stored rows, with the partition filter that the table may insist on. */
export function storedWhere(live: LiveTable, ...conditions: (string | undefined)[]): string {
  const filter = emptyFilter(live);
  return allOf(filter && `(${filter})`, ...conditions);
}

export const storedRows = (load: StagedLoad, ...conditions: (string | undefined)[]): string =>
  `${load.target} AS ${ROW} WHERE ${storedWhere(load.live, ...conditions)}`;

export const storedIn = ({ table }: Load, spans: readonly PartitionSpan[]): string =>
  inPartitions(table, spans, columnOf(partitionColumn(table)!.name));

/** Only a key that holds the partitioning column tells in which partition its row lies. */
export function partitionsOfKeys(load: Load): string | undefined {
  const isInKey = partitionColumn(load.table, keyColumns(load.table));
  return isInKey && load.partitions && storedIn(load, load.partitions);
}

export const hasStagedKey = (load: StagedLoad): string =>
  `EXISTS (SELECT 1 FROM ${load.staged} AS ${NEW_ROW} WHERE ${isSameKey(load)})`;

/** True for the stored rows that give way. Undefined where none does. */
export function replacedRows(load: Load): string | undefined {
  const { write, scope, partitions = [] } = load;
  if (write === 'partitions') return partitions.length ? storedIn(load, partitions) : undefined;
  if (write !== 'replace') return undefined;
  return scope ? `${columnOf(scope.column)} = ${literal(scope.value)}` : 'TRUE';
}

/**
 * The load's keys that the table would hold twice. It is asked before the rows are in, and of a
 * union, because BigQuery's optimiser may take a table's declared key for true.
 */
export function repeatedKeysSql(load: StagedLoad): string {
  const [replaced, near] = [replacedRows(load), partitionsOfKeys(load)];
  const sources = [`SELECT ${selectKey(load, newColumn)} FROM ${load.staged} AS ${NEW_ROW}`];
  if (!isWhole(load) && !(near && load.write === 'partitions')) {
    const stays = replaced && `NOT COALESCE(${replaced}, FALSE)`;
    const rows = storedRows(load, near, stays, hasStagedKey(load));
    sources.push(`SELECT ${selectKey(load, columnOf)} FROM ${rows}`);
  }
  const key = keyAliases(load).join(', ');
  return `SELECT ${key} FROM (${sources.join(' UNION ALL ')}) GROUP BY ${key} HAVING COUNT(*) > 1`;
}

/** How many keys a query gives, and the lowest of them as text. */
export function lowestKeysSql(load: Load, keys: string): string {
  const aliases = keyAliases(load);
  const texts = aliases.map((alias) => `CAST(${alias} AS STRING) AS ${alias}_text`);
  return `SELECT COUNT(*) OVER () AS total, ${texts.join(', ')} FROM (${keys}) ORDER BY ${aliases.join(', ')} LIMIT ${KEYS_SHOWN}`;
}

/** TRUNCATE would drop row access policies. Columns that are not written get their defaults. */
export function writeSql(load: StagedLoad): string[] {
  const [replaced, columns] = [replacedRows(load), columnList(load.columns)];
  const values = columnList(load.columns, newColumn);
  return [
    ...(replaced ? [`DELETE FROM ${storedRows(load, replaced)}`] : []),
    ...(load.rows
      ? [
          `INSERT INTO ${load.target} (${columns}) SELECT ${values} FROM ${load.staged} AS ${NEW_ROW}`,
        ]
      : []),
  ];
}
