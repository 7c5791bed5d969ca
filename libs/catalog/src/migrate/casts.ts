// How BigQuery gives a value another type. A value survives if casting it back gives the same value.
import { digitsOf, type Field, type FieldType } from '../model/table';

const NUMBERS: FieldType[] = ['INTEGER', 'NUMERIC', 'BIGNUMERIC', 'FLOAT'];
const MOMENTS: FieldType[] = ['DATE', 'DATETIME', 'TIMESTAMP'];
const TO_AND_FROM_STRING: FieldType[] = [...NUMBERS, ...MOMENTS, 'TIME', 'BOOLEAN', 'BYTES'];

/** Within each group BigQuery casts both ways, which the proof needs. */
const CASTABLE: FieldType[][] = [
  NUMBERS,
  MOMENTS,
  ['BOOLEAN', 'INTEGER'],
  ...TO_AND_FROM_STRING.map((type): FieldType[] => ['STRING', type]),
];

export const canCast = (from: FieldType, to: FieldType): boolean =>
  CASTABLE.some((group) => group.includes(from) && group.includes(to));

const SQL_NAMES: Partial<Record<FieldType, string>> = {
  INTEGER: 'INT64',
  FLOAT: 'FLOAT64',
  BOOLEAN: 'BOOL',
};
const sqlName = (type: FieldType): string => SQL_NAMES[type] ?? type;

export function sqlType({ type, precision, scale = 0 }: Field): string {
  return precision === undefined ? sqlName(type) : `${sqlName(type)}(${precision}, ${scale})`;
}

/** Whether `SET DATA TYPE` does it. BigQuery documents that for no array, and no narrower size. */
export function changesInPlace(from: Field, to: Field): boolean {
  if (from.mode === 'REPEATED' || !['INTEGER', 'NUMERIC'].includes(from.type)) return false;
  if (NUMBERS.indexOf(to.type) <= NUMBERS.indexOf(from.type)) return false;
  return to.type === 'FLOAT' || digitsOf(to).every((limit, at) => limit >= digitsOf(from)[at]!);
}

export const alwaysSurvives = (from: Field, to: Field): boolean =>
  changesInPlace(from, to) && to.type !== 'FLOAT';

/** NULL where the value has no such form. UTC is named, as a project may have a zone of its own. */
export function castSql(value: string, from: FieldType, to: FieldType): string {
  if (from === to) return value;
  // Only text that names its zone survives, and TIMESTAMP() takes no second one.
  if (to === 'TIMESTAMP' && from !== 'STRING') return `SAFE.TIMESTAMP(${value}, 'UTC')`;
  if (from === 'TIMESTAMP') return `${to}(${value}, 'UTC')`;
  return `SAFE_CAST(${value} AS ${sqlName(to)})`;
}

/** A cast takes no size, and writing to a sized column would round in silence. */
function fitsSql(value: string, { type, maxLength, precision, scale = 0 }: Field): string[] {
  if (maxLength !== undefined) return [`LENGTH(${value}) <= ${maxLength}`];
  if (precision === undefined) return [];
  const most = `${type} '${'9'.repeat(precision - scale)}.${'9'.repeat(scale) || '0'}'`;
  return [`TRUNC(${value}, ${scale}) = ${value}`, `${value} BETWEEN -${most} AND ${most}`];
}

/** TRUE or FALSE, never NULL. NULL and NaN equal themselves here. */
export function survivesSql(value: string, from: Field, to: Field): string {
  const cast = castSql(value, from.type, to.type);
  // Under a collation, 'TRUE' would pass for 'true'.
  const exact = (text: string): string => (from.collation ? `CAST(${text} AS BYTES)` : text);
  return [
    `(${exact(castSql(cast, to.type, from.type))} IS NOT DISTINCT FROM ${exact(value)})`,
    ...fitsSql(cast, to).map((fits) => `IFNULL(${fits}, TRUE)`),
  ].join(' AND ');
}
