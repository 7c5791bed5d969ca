import {
  type DateOrder,
  type DateReading,
  isUsualDate,
  possibleOrders,
  readDate,
} from './date-spelling';
import { readEpoch } from './epoch';
import { Invalid } from './invalid';
import { zoneOffset } from './zone-names';

const MIDNIGHT = '00:00:00';
const CLOCK = /^(\d\d?)(?::(\d\d)(?::(\d\d)(?:[.,](\d{1,6})0*)?)?)?(?:\s?([ap])\.?m\.?)?$/i;
const ZONE = /\s?(?:(?:UTC|GMT)?([+-])(\d\d?)(?::?([0-5]\d))?|Z|UTC|GMT)$/i;
/** After a space, or in brackets as Java writes it. AM and PM are no zones. */
const ZONE_NAME = /(?: (?![ap]m$)([a-z][\w/+-]{1,40})| ?\[([a-z][\w/+-]{1,40})\])$/i;

function readTime(text: string): string | undefined {
  const [, hours, minutes, seconds = '00', fraction, half] = CLOCK.exec(text) ?? [];
  if (hours === undefined || (minutes === undefined && !half)) return undefined;
  if (Number(hours) > (half ? 12 : 23) || Number(minutes ?? 0) > 59 || Number(seconds) > 59)
    return undefined;
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : Number(hours);
  return `${String(hour).padStart(2, '0')}:${minutes ?? '00'}:${seconds}${fraction ? `.${fraction}` : ''}`;
}

function timeAfterDate(rest: string): string | undefined {
  if (rest === '') return MIDNIGHT;
  const time = /^(?:T|,?\s+)(.*)$/i.exec(rest)?.[1];
  return time === undefined ? undefined : readTime(time);
}

function leadingDate(
  text: string,
  order: DateOrder | undefined,
  expected: string,
): DateReading | Invalid {
  const orders = order ? [order] : possibleOrders(text);
  if (orders.length > 1) return new Invalid('a date with only one reading, or --date-order');
  const reading = readDate(text, orders[0] ?? 'dmy');
  if (reading) return reading;
  if (/^\d\d?[-/. ]\w+[-/. ]\d\d(?!\d)/.test(text)) {
    return new Invalid(`${expected}; the year needs four digits, or its century is a guess`);
  }
  return new Invalid(
    order && /^\d\d?\D/.test(text) ? `${expected}, or in ${order} order` : expected,
  );
}

export function toTime(text: string): string | Invalid {
  return readTime(text) ?? new Invalid('a time such as 13:45, 13:45:30.123456 or 1:45 PM');
}

export function toDate(text: string, order?: DateOrder): string | Invalid {
  if (isUsualDate(text)) return text;
  const expected = 'a real date such as 2025-01-31';
  const reading = leadingDate(text, order, expected);
  if (reading instanceof Invalid) return reading;
  // A spreadsheet adds midnight to a date. Any other time would be lost.
  const isBare = reading.rest === '' || /^00:00:00(\.0+)?$/.test(timeAfterDate(reading.rest) ?? '');
  return isBare ? reading.date : new Invalid(`${expected}, without a time`);
}

export function toDateTime(text: string, order?: DateOrder): string | Invalid {
  const expected = 'a date and time such as 2025-01-31 13:45:30, without a zone';
  const reading = leadingDate(text, order, expected);
  if (reading instanceof Invalid) return reading;
  const time = timeAfterDate(reading.rest);
  return time ? `${reading.date}T${time}` : new Invalid(expected);
}

/** A time of day, and its offset in milliseconds if it has one. */
function timeAndOffset(rest: string): { time: string; offset?: number } | undefined {
  const [zone = '', sign, hours = '0', minutes = '0'] = ZONE.exec(rest) ?? [];
  const time = timeAfterDate(rest.slice(0, rest.length - zone.length));
  // "2025-01-31-10" is more likely an hour than a zone.
  if (!time || Number(hours) > 14 || (sign && zone === rest)) return undefined;
  if (!zone) return { time };
  return {
    time,
    offset: (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * 60_000,
  };
}

/** Date has only milliseconds, so the fraction is carried past it as text. */
const wholeSeconds = (date: string, time: string): number =>
  Date.parse(`${date}T${time.slice(0, 8)}Z`);

function inUtc(date: string, time: string, offset = 0): string | Invalid {
  if (offset === 0) return `${date}T${time}Z`;
  const utc = new Date(wholeSeconds(date, time) - offset).toISOString();
  if (!/^(?!0000)\d{4}-/.test(utc)) return new Invalid('a timestamp within the years 1 to 9999');
  return `${utc.slice(0, 19)}${time.slice(8)}Z`;
}

function inNamedZone({ date, rest }: DateReading): string | Invalid | undefined {
  const named = ZONE_NAME.exec(rest);
  const clock = named && timeAndOffset(rest.slice(0, named.index));
  if (!clock) return undefined;
  const offset = zoneOffset((named[1] ?? named[2])!, wholeSeconds(date, clock.time), clock.offset);
  return offset instanceof Invalid ? offset : inUtc(date, clock.time, offset);
}

/**
 * A time without a zone is UTC, as in BigQuery.
 * @param isEpoch Whether the column is known to hold seconds since 1970.
 */
export function toTimestamp(text: string, order?: DateOrder, isEpoch?: boolean): string | Invalid {
  const expected = 'a timestamp such as 2025-01-31 13:45:30+01:00';
  const reading = leadingDate(text, order, expected);
  if (reading instanceof Invalid) return readEpoch(text, isEpoch) ?? reading;
  const clock = timeAndOffset(reading.rest);
  if (clock) return inUtc(reading.date, clock.time, clock.offset);
  return inNamedZone(reading) ?? new Invalid(expected);
}
