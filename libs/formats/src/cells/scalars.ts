import { count } from '@headrace/base';
import type { Field } from '@headrace/catalog';
import { isTooLong } from '@headrace/io';
import type { DateOrder } from './date-spelling';
import { toGeography } from './geography';
import { Invalid } from './invalid';
import { toJson } from './json-text';
import type { DecimalMark } from './number-spelling';
import { numericConverter, toFloat, toInteger } from './numbers';
import { toDate, toDateTime, toTime, toTimestamp } from './times';

/** How a column spells what could be read in two ways. What is left out must have one reading. */
export interface Convention {
  mark?: DecimalMark;
  order?: DateOrder;
  /** Whether ten digits are seconds since 1970, rather than a date and time. */
  isEpoch?: boolean;
  /** Whether text such as "1.234" inside a JSON cell is a fraction. */
  hasPointsInJson?: boolean;
}

/** Returns a value of the column's row type, or an `Invalid`. */
export type ConvertText = (text: string) => unknown;

// With the words that Excel writes in German, French, Spanish, Portuguese, Italian and Dutch.
const TRUE = /^(true|t|yes|y|on|1|wahr|vrai|verdadero|verdadeiro|vero|waar)$/i;
const FALSE = /^(false|f|no|n|off|0|falsch|faux|falso|onwaar)$/i;

function toBoolean(text: string): boolean | Invalid {
  if (text === 'true' || text === 'false') return text === 'true';
  return (
    TRUE.test(text) ||
    (FALSE.test(text) ? false : new Invalid('true or false, yes or no, or 1 or 0'))
  );
}

const asItIs: ConvertText = (text) => text;

function toString(text: string, maxLength: number): string | Invalid {
  if (!isTooLong(text, maxLength)) return text;
  return new Invalid(`at most ${count(maxLength, 'character')}`);
}

function toBytes(text: string, maxLength = Infinity): string | Invalid {
  const bytes = Buffer.from(text, 'base64');
  // Node skips what is not base64, so the only check is the way back.
  const unpadded = text
    .replace(/={1,2}$/, '')
    .replaceAll('+', '-')
    .replaceAll('/', '_');
  if (bytes.toString('base64url') !== unpadded) return new Invalid('bytes in base64');
  return bytes.length <= maxLength
    ? bytes.toString('base64')
    : new Invalid(`at most ${count(maxLength, 'byte')}`);
}

/** A load cannot be relied on to tell JSON's null from NULL, which would fail it here. */
const toJsonValue = (text: string): string | Invalid =>
  text.trim() === 'null'
    ? new Invalid('JSON other than null, because the column takes no NULL')
    : toJson(text);

const INTERVAL =
  /^[+-]?(\d{1,5})-(0?\d|1[01]) [+-]?(\d{1,7}) [+-]?(\d{1,8}):([0-5]?\d:[0-5]?\d(?:\.\d{1,6})?)$/;

function toInterval(text: string): string | Invalid {
  const [, years, months, days, hours, rest] = INTERVAL.exec(text) ?? [];
  if (!rest) return new Invalid('an interval as Y-M D H:M:S, such as 1-6 15 12:30:0');
  const fits =
    Number(years) * 12 + Number(months) <= 120_000 &&
    Number(days) <= 3_660_000 &&
    Number(hours) + (/[1-9]/.test(rest) ? 1 : 0) <= 87_840_000;
  return fits ? text : new Invalid('an interval within ±10000-0 ±3660000 ±87840000:0:0');
}

/** Orders the bounds of a range, whose fractions of a second may differ in length. */
const sortable = (bound: string): string =>
  bound.slice(0, 19) + bound.slice(20).replace('Z', '').padEnd(6, '0');

/** Takes bounds as their converters return them. */
export const isEmptyRange = (start: unknown, end: unknown): boolean =>
  typeof start === 'string' && typeof end === 'string' && sortable(start) >= sortable(end);

const RANGE = /^\[([^,]*),([^,]*)\)$/;
/** As `headrace query` prints it. An export may leave out a bound that is NULL. */
const RANGE_IN_JSON =
  /^\{\s*(?:"start"\s*:([^,]*)(?:,\s*(?="end")|(?=\})))?(?:"end"\s*:([^,]*))?\}$/;

function toRange(text: string, toBound: ConvertText): unknown {
  const bounds = (RANGE.exec(text) ?? RANGE_IN_JSON.exec(text))
    ?.slice(1)
    .map((bound = 'null') => bound.trim().replace(/^"(.*)"$/, '$1'));
  if (!bounds)
    return new Invalid('a range such as [2025-01-01, 2025-02-01) or [2025-01-01, UNBOUNDED)');
  const [start, end] = bounds.map((bound) =>
    /^(unbounded|null)$/i.test(bound) ? null : toBound(bound),
  );
  if (start instanceof Invalid || end instanceof Invalid)
    return start instanceof Invalid ? start : end;
  return isEmptyRange(start, end)
    ? new Invalid('a range that starts before it ends')
    : { start, end };
}

/** The converter for one value of any type but RECORD. Text comes trimmed, except for a STRING. */
export function scalarConverter(field: Field, { mark, order, isEpoch }: Convention): ConvertText {
  switch (field.type) {
    case 'STRING':
      return field.maxLength === undefined ? asItIs : (text) => toString(text, field.maxLength!);
    case 'BYTES':
      return (text) => toBytes(text, field.maxLength);
    case 'INTEGER':
      return (text) => toInteger(text, mark);
    case 'FLOAT':
      return (text) => toFloat(text, mark);
    case 'NUMERIC':
    case 'BIGNUMERIC':
      return numericConverter(field, mark);
    case 'BOOLEAN':
      return toBoolean;
    case 'DATE':
      return (text) => toDate(text, order);
    case 'TIME':
      return toTime;
    case 'DATETIME':
      return (text) => toDateTime(text, order);
    case 'TIMESTAMP':
      return (text) => toTimestamp(text, order, isEpoch);
    case 'GEOGRAPHY':
      return toGeography;
    case 'JSON':
      return field.mode === 'REQUIRED' || field.mode === 'REPEATED' ? toJsonValue : toJson;
    case 'INTERVAL':
      return toInterval;
    case 'RANGE': {
      const toBound = scalarConverter({ ...field, type: field.rangeElementType! }, { order });
      return (text) => toRange(text, toBound);
    }
    case 'RECORD':
      throw new Error('A RECORD is no scalar.');
  }
}
