// The values of `enum`, `minimum` and `maximum`, and how they compare with a row's.
import Big from 'big.js';
import { characters } from '@headrace/base';
import type { Field, FieldType } from './table';

/** Two of one column are equal under `===`, and ordered by `<`, exactly when the values are. */
export type Comparable = string | number | bigint | boolean;

const MOST_DECIMALS = 38;

function inUnits(value: unknown): bigint {
  const [whole, fraction = ''] = String(value).split('.');
  return BigInt(whole + fraction.padEnd(MOST_DECIMALS, '0'));
}

const withoutPadding = (value: unknown): string =>
  (value as string).replace(/(?:\.0*|(\.\d*[1-9])0*)?Z?$/, '$1');

/** Takes a value in the form that a checked row has it. */
export function comparableFor(type: FieldType): (value: unknown) => Comparable {
  if (type === 'INTEGER') return (value) => BigInt(value as number | bigint);
  if (type === 'NUMERIC' || type === 'BIGNUMERIC') return inUnits;
  if (type === 'TIME' || type === 'DATETIME' || type === 'TIMESTAMP') return withoutPadding;
  return (value) => value as Comparable;
}

const CLOCK = '(?:[01]\\d|2[0-3]):[0-5]\\d:[0-5]\\d';
const TIME = new RegExp(`^${CLOCK}(\\.\\d{1,6})?$`);
const MOMENT = new RegExp(
  `^(\\d{4}-\\d\\d-\\d\\d)(?:[T ](${CLOCK})(\\.\\d{1,6})?(Z|[+-](?:0\\d|1[0-4]):[0-5]\\d)?)?$`,
);

function asMoment(type: FieldType, text: string): string | undefined {
  const [, day, clock, fraction = '', zone] = MOMENT.exec(text) ?? [];
  if (!day || new Date(day).toJSON()?.slice(0, 10) !== day) return undefined;
  if ((zone && type !== 'TIMESTAMP') || (clock && type === 'DATE')) return undefined;
  const utc = new Date(`${day}T${clock ?? '00:00:00'}${zone ?? 'Z'}`).toISOString();
  if (!/^(?!0000)\d{4}-/.test(utc)) return undefined;
  return type === 'DATE' ? day : utc.slice(0, 19) + fraction;
}

function asExactNumber({ type, precision, scale = 0 }: Field, number: Big): string | undefined {
  const decimals =
    type === 'INTEGER' ? 0 : precision ? scale : type === 'NUMERIC' ? 9 : MOST_DECIMALS;
  if (Math.abs(number.e) > 100 || !number.round(decimals).eq(number)) return undefined;
  const units = BigInt(number.times(`1e${decimals}`).toFixed());
  const fits =
    type === 'INTEGER' || (type === 'BIGNUMERIC' && !precision)
      ? BigInt.asIntN(type === 'INTEGER' ? 64 : 256, units) === units
      : String(units).replace('-', '').length <= (precision ?? 38);
  return fits ? number.toFixed() : undefined;
}

function asRowValue(field: Field, value: Comparable): unknown {
  const { type, maxLength = Infinity } = field;
  if (type === 'BOOLEAN') return typeof value === 'boolean' ? value : undefined;
  if (['INTEGER', 'FLOAT', 'NUMERIC', 'BIGNUMERIC'].includes(type)) {
    const spelling =
      typeof value === 'string' && type !== 'FLOAT'
        ? /^-?\d+(\.\d+)?$/
        : /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i;
    if (!spelling.test(String(value))) return undefined;
    if (type !== 'FLOAT') return asExactNumber(field, Big(String(value)));
    return Number.isFinite(Number(value)) ? Number(value) : undefined;
  }
  if (typeof value !== 'string') return undefined;
  if (type === 'STRING')
    return value.isWellFormed() && characters(value) <= maxLength ? value : undefined;
  if (type === 'TIME') return TIME.test(value) ? value : undefined;
  return ['DATE', 'DATETIME', 'TIMESTAMP'].includes(type) ? asMoment(type, value) : undefined;
}

/** Takes a value as a schema file has it. Undefined if the column cannot hold that. */
export function checkValue(field: Field, value: Comparable | undefined): Comparable | undefined {
  const held = value === undefined ? undefined : asRowValue(field, value);
  return held === undefined ? undefined : comparableFor(field.type)(held);
}
