// The GoogleSQL of a migration. A table's `id` is its name in the statement.
import type { Field, Table } from '../model/table';
import { castSql, sqlType, survivesSql } from './casts';
import { everyPartition, identifier, literal } from './google-sql';
import { helperName, type Move } from './moves';

const SAMPLES = 5;
// With an alias, no column can be mistaken for the table.
const ROW = 'headrace_row';
const ITEM = 'headrace_item';

const cell = (name: string): string => `${ROW}.${identifier(name)}`;
const rowsOf = ({ id }: Table): string => `${identifier(id)} AS ${ROW}`;

function partitionCell({ timePartitioning, rangePartitioning }: Table): string {
  const name = (rangePartitioning ?? timePartitioning)?.field;
  return name === undefined ? '_PARTITIONTIME' : cell(name);
}

const allRows = (table: Table): string | undefined =>
  table.requirePartitionFilter && everyPartition(partitionCell(table), !!table.rangePartitioning);

const alter = ({ id }: Table, actions: readonly string[]): string =>
  `ALTER TABLE ${identifier(id)} ${actions.join(', ')}`;

/** BigQuery takes the renames in their order, and makes all or none. */
export const renameSql = (table: Table, names: readonly (readonly [string, string])[]): string =>
  alter(
    table,
    names.map(([from, to]) => `RENAME COLUMN ${identifier(from)} TO ${identifier(to)}`),
  );

export const dropSql = (table: Table, names: readonly string[]): string =>
  alter(
    table,
    names.map((name) => `DROP COLUMN ${identifier(name)}`),
  );

export const setTypeSql = (table: Table, name: string, to: Field): string =>
  alter(table, [`ALTER COLUMN ${identifier(name)} SET DATA TYPE ${sqlType(to)}`]);

/** Gives no row if all values survive. Otherwise each row has their number, and one of them unless `isSecret`. */
export function proofSql(table: Table, from: Field, to: Field, isSecret: boolean): string {
  const isList = from.mode === 'REPEATED';
  const value = isList ? ITEM : cell(from.name);
  const filter = allRows(table);
  const lost =
    `FROM ${rowsOf(table)}${isList ? `, UNNEST(${cell(from.name)}) AS ${ITEM}` : ''} ` +
    `WHERE ${filter ? `(${filter}) AND ` : ''}NOT (${survivesSql(value, from, to)})`;
  if (isSecret) return `SELECT COUNT(*) AS headrace_lost ${lost} HAVING COUNT(*) > 0`;
  return `SELECT SUM(COUNT(*)) OVER () AS headrace_lost, ${value} AS headrace_value ${lost} GROUP BY 2 ORDER BY 2 LIMIT ${SAMPLES}`;
}

function copiedValue({ from, to, parked }: Move): string {
  const refusal = literal(`A value for ${to.name} would not survive as ${to.type}.`);
  const checked = (value: string): string =>
    `IF(${survivesSql(value, from, to)}, ${castSql(value, from.type, to.type)}, ERROR(${refusal}))`;
  if (from.mode !== 'REPEATED') return checked(cell(parked));
  return `ARRAY(SELECT ${checked(ITEM)} FROM UNNEST(${cell(parked)}) AS ${ITEM} WITH OFFSET AS ${ITEM}_at ORDER BY ${ITEM}_at)`;
}

/** Fails whole on a value that would not survive, such as one written since the proof. */
export function copySql(table: Table, moves: readonly Move[], rows = allRows(table)): string {
  const settings = moves.map(
    (move) => `${identifier(helperName('copy', move))} = ${copiedValue(move)}`,
  );
  return `UPDATE ${rowsOf(table)} SET ${settings.join(', ')} WHERE ${rows ?? 'TRUE'}`;
}

function partitionOf(table: Table): string {
  const { timePartitioning: time, rangePartitioning: range } = table;
  const column = partitionCell(table);
  if (range)
    return `RANGE_BUCKET(${column}, GENERATE_ARRAY(${range.start}, ${range.end}, ${range.interval}))`;
  const type = table.fields.find(({ name }) => name === time?.field)?.type ?? 'TIMESTAMP';
  return `${type}_TRUNC(${column}, ${time!.type}${type === 'TIMESTAMP' ? ", 'UTC'" : ''})`;
}

/** The lowest value in each partition, as text, in order. */
export function partitionStartsSql(table: Table): string {
  const column = partitionCell(table);
  const filter = allRows(table);
  return (
    `SELECT CAST(MIN(${column}) AS STRING) AS headrace_start FROM ${rowsOf(table)} ` +
    `WHERE ${filter ? `(${filter}) AND ` : ''}${column} IS NOT NULL ` +
    `GROUP BY ${partitionOf(table)} ORDER BY MIN(${column})`
  );
}

/** One job may change 4,000 partitions. This leaves room for those that begin meanwhile. */
export const PARTITIONS_AT_ONCE = 3500;

/** The copy as statements that each stay within that limit, and together reach every row. */
export function copyInParts(table: Table, moves: readonly Move[], starts: string[]): string[] {
  const column = partitionCell(table);
  const bounds = starts
    .filter((_, at) => at > 0 && at % PARTITIONS_AT_ONCE === 0)
    .map((start) => (table.rangePartitioning ? String(BigInt(start)) : literal(start)));
  if (!bounds.length) return [copySql(table, moves)];
  return [
    `${column} IS NULL OR ${column} < ${bounds[0]}`,
    ...bounds.map((bound, at) => {
      const next = bounds[at + 1];
      return `${column} >= ${bound}${next ? ` AND ${column} < ${next}` : ''}`;
    }),
  ].map((rows) => copySql(table, moves, rows));
}
