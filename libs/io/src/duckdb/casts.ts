// BigQuery's CAST in DuckDB's SQL. The two write numbers and times differently, so a value goes by
// way of the text that BigQuery would give it. A cast that fails gives NULL.
import type { Field, FieldType } from '@headrace/catalog';
import { columnType } from './sql';

type Cast = (value: string) => string;

/** The decimals of each exact type. */
const SCALES: Partial<Record<FieldType, number>> = { INTEGER: 0, NUMERIC: 9, BIGNUMERIC: 38 };
const DAYS: FieldType[] = ['DATE', 'DATETIME', 'TIMESTAMP'];

const asText: Cast = (value) => `CAST(${value} AS VARCHAR)`;
const inUtc: Cast = (value) => `make_timestamp(epoch_us(${value}))`;
const onlyIf = (condition: string, value: string): string =>
  `CASE WHEN ${condition} THEN ${value} END`;
const trimmed: Cast = (text) =>
  `regexp_replace(regexp_replace(${text}, '\\.0*$|(\\.\\d*[1-9])0+$', '\\1'), '^-0$', '0')`;

/** Fractions of a second have no, three or six digits. */
const clock = (moment: string, format: string): string =>
  `regexp_replace(strftime(${moment}, '${format}.%f'), '\\.000000$|000$', '')`;

function textOf({ type }: Field, value: string): string {
  const digits = (count: number): string => `printf('%.${count}g', ${value})`;
  switch (type) {
    case 'NUMERIC':
    case 'BIGNUMERIC':
      // DuckDB leaves out the 0 before the point where a type has no room for it.
      return trimmed(`regexp_replace(${asText(value)}, '^(-?)\\.', '\\10.')`);
    case 'FLOAT':
      return `if(TRY_CAST(${digits(15)} AS DOUBLE) = ${value}, ${digits(15)}, ${digits(17)})`;
    case 'BYTES':
      return `try(decode(${value}))`;
    case 'TIME':
      return clock(`DATE '2000-01-01' + ${value}`, '%H:%M:%S');
    case 'DATETIME':
      return clock(value, '%Y-%m-%d %H:%M:%S');
    case 'TIMESTAMP':
      return `(${clock(inUtc(value), '%Y-%m-%d %H:%M:%S')} || '+00')`;
    default:
      return asText(value);
  }
}

function fromText(field: Field, text: string): string {
  const { type, precision, scale = 0, maxLength } = field;
  const fitting = (length: string, value: string): string =>
    maxLength ? onlyIf(`${length}(${text}) <= ${maxLength}`, value) : value;
  if (type === 'STRING') return fitting('length', text);
  if (type === 'BYTES') return fitting('strlen', `encode(${text})`);
  const stored = columnType(field);
  if (stored === 'VARCHAR') {
    const [whole, decimals] = precision ? [precision - scale, scale] : [38, 38];
    const fraction = decimals ? `(\\.\\d{0,${decimals - 1}}[1-9])?` : '';
    const pattern = `-?(0${whole ? `|[1-9]\\d{0,${whole - 1}}` : ''})${fraction}`;
    return onlyIf(`regexp_full_match(${text}, '${pattern}')`, text);
  }
  const value = `TRY_CAST(${text} AS ${stored})`;
  // DuckDB also knows 'infinity', and years before 1 and after 9999.
  const isDay = `regexp_matches(${text}, '^\\d{4}-[^(]*$') AND NOT starts_with(${text}, '0000')`;
  return DAYS.includes(type) ? onlyIf(isDay, value) : value;
}

function castOf(from: Field, to: Field): Cast {
  const types = [from.type, to.type];
  const isNumber = (type: FieldType): boolean => type in SCALES || type === 'FLOAT';
  if (from.type === 'FLOAT' && to.type in SCALES)
    return (value) => fromText(to, trimmed(`printf('%.${SCALES[to.type]}f', ${value})`));
  if (types.includes('STRING') || types.every(isNumber))
    return (value) => fromText(to, textOf(from, value));
  if (types.includes('BOOLEAN') && types.includes('INTEGER'))
    return (value) => `CAST(${value} AS ${columnType(to)})`;
  if (!types.every((type) => DAYS.includes(type)))
    throw new Error(`There is no cast from ${from.type} to ${to.type}.`);
  return (value) => {
    const moment = from.type === 'TIMESTAMP' ? inUtc(value) : `CAST(${value} AS TIMESTAMP)`;
    return to.type === 'TIMESTAMP'
      ? `CAST(${asText(moment)} || '+00' AS TIMESTAMPTZ)`
      : `CAST(${moment} AS ${columnType(to)})`;
  };
}

interface Retype {
  /** SQL for the new value. */
  value: string;
  /** SQL for whether casting it back would not give the stored one. */
  isLost: string;
}

/** For the casts that the verdict lets pass. */
export function retype(from: Field, to: Field, column: string): Retype {
  const [old, latest] = [from, to].map((field): Field => ({ ...field, mode: 'NULLABLE' }));
  const unlimited: Field = { name: from.name, type: from.type, mode: 'NULLABLE' };
  const [there, back] = [castOf(old!, latest!), castOf(latest!, unlimited)];
  const comparable: Cast = (value) => (from.type in SCALES ? textOf(from, value) : value);
  const isLost: Cast = (value) =>
    `${comparable(back(there(value)))} IS DISTINCT FROM ${comparable(value)}`;
  if (from.mode !== 'REPEATED') return { value: there(column), isLost: isLost(column) };
  return {
    value: `list_transform(${column}, lambda item: ${there('item')})`,
    isLost: `len(list_filter(${column}, lambda item: ${isLost('item')})) > 0`,
  };
}
