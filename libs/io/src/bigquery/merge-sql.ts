// The SQL of a merge. `near` is a filter of constants that holds every stored row with a staged key.
import { type Field, sameName } from '@headrace/catalog';
import { findColumn, ROW } from '../warehouse/export-values';
import { ABSENT, shardColumns } from '../warehouse/merge';
import { partitionColumn } from '../warehouse/touched-partitions';
import {
  columnList,
  hasStagedKey,
  isSameKey,
  keyAliases,
  keyOf,
  NEW_ROW,
  newColumn,
  selectKey,
  type StagedLoad,
  storedRows,
  storedWhere,
} from './load-sql';
import { columnOf, identifier } from './sql';

/** In descending order, NaN comes after every number, and NULL last. */
function latestRows(load: StagedLoad, numbering: 'RANK' | 'ROW_NUMBER'): string {
  const order = load.latestBy ? ` ORDER BY ${newColumn(load.latestBy)} DESC` : '';
  const window = `PARTITION BY ${keyOf(load).map(newColumn).join(', ')}${order}`;
  return `(SELECT * FROM ${load.staged} AS ${NEW_ROW} WHERE TRUE QUALIFY ${numbering}() OVER (${window}) = 1)`;
}

/** One row for each key. Any will do, once `conflictingKeysSql` has found that they are alike. */
const settledRows = (load: StagedLoad): string => `${latestRows(load, 'ROW_NUMBER')} AS ${NEW_ROW}`;

/** Rows are compared as text, since JSON, GEOGRAPHY and lists have no equality. */
export function conflictingKeysSql(load: StagedLoad): string {
  const values = shardColumns(load).flatMap(({ name, type, mode }) =>
    // As text, JSON's null would be the same as NULL.
    type === 'JSON' && mode !== 'REPEATED'
      ? [newColumn(name), `${newColumn(name)} IS NULL`]
      : newColumn(name),
  );
  const text = `TO_JSON_STRING(STRUCT(${values.map((value, at) => `${value} AS c${at}`).join(', ')}))`;
  const rows = load.latestBy ? latestRows(load, 'RANK') : load.staged;
  const key = keyAliases(load).join(', ');
  return `SELECT ${key} FROM (SELECT ${selectKey(load, newColumn)}, ${text} AS content FROM ${rows} AS ${NEW_ROW}) GROUP BY ${key} HAVING COUNT(DISTINCT content) > 1`;
}

/** The stored rows that the merge updates, to follow FROM. */
export const matchedRows = (load: StagedLoad, near?: string): string =>
  storedRows(load, near, hasStagedKey(load));

/** A value from each partition that holds a matched row. It reads only that column and the key. */
export function matchedPartitionsSql(load: StagedLoad): string {
  const { rangePartitioning: range, timePartitioning: time } = load.table;
  const { name, type } = partitionColumn(load.table)!;
  const [column, rows] = [columnOf(name), matchedRows(load)];
  if (range) {
    const { start, end, interval } = range;
    const bucket = `CASE WHEN ${column} >= ${start} AND ${column} < ${end} THEN DIV(${column} - (${start}), ${interval}) WHEN ${column} IS NOT NULL THEN -1 END`;
    return `SELECT MIN(${column}) AS sample FROM ${rows} GROUP BY ${bucket}`;
  }
  const text = `CAST(${type === 'TIMESTAMP' ? `DATETIME(${column}, 'UTC')` : column} AS STRING)`;
  return `SELECT DISTINCT SUBSTR(${text}, 1, ${time!.type === 'HOUR' ? 13 : 10}) AS sample FROM ${rows}`;
}

const newRows = (load: StagedLoad, near?: string): string =>
  `${settledRows(load)} WHERE NOT EXISTS (SELECT 1 FROM ${storedRows(load, near, isSameKey(load))})`;

const lacks = (load: StagedLoad, { name }: Field): string =>
  findColumn(load.columns, name) ? `${newColumn(name)} IS NULL` : 'TRUE';

/** Counts the keys that are new, and then those of them that lack each of `required`. */
export function newKeysSql(load: StagedLoad, required: readonly Field[], near?: string): string {
  const gaps = required.map((field, at) => `, COUNTIF(${lacks(load, field)}) AS lacking_${at}`);
  return `SELECT COUNT(*) AS total${gaps.join('')} FROM ${newRows(load, near)}`;
}

export function incompleteKeysSql(
  load: StagedLoad,
  required: readonly Field[],
  near?: string,
): string {
  const hasGap = required.map((field) => lacks(load, field)).join(' OR ');
  return `SELECT ${selectKey(load, newColumn)} FROM ${newRows(load, near)} AND (${hasGap})`;
}

export function mergeSql(load: StagedLoad, near?: string): string {
  const updates = load.columns.flatMap(({ name }, at) => {
    if (keyOf(load).some((key) => sameName(key, name))) return [];
    const isAbsent = `SUBSTR(${newColumn(ABSENT.name)}, ${at + 1}, 1) = '1'`;
    return `${identifier(name)} = IF(${isAbsent}, ${columnOf(name)}, ${newColumn(name)})`;
  });
  return [
    `MERGE INTO ${load.target} AS ${ROW} USING ${settledRows(load)}`,
    `ON ${storedWhere(load.live, near, isSameKey(load))}`,
    ...(updates.length ? [`WHEN MATCHED THEN UPDATE SET ${updates.join(', ')}`] : []),
    `WHEN NOT MATCHED THEN INSERT (${columnList(load.columns)}) VALUES (${columnList(load.columns, newColumn)})`,
  ].join('\n');
}
