// The types that ZetaSQL packs into bytes or bit fields, from and to the text that a row has.
import { Decimal } from '@headrace/formats';

/** A decimal is its digits as an integer, in two's complement with the lowest byte first. */
export function packDecimal(value: Decimal, scale: number): string {
  const digits = BigInt(value.toFixed(scale).replace('.', ''));
  const bytes = (digits.toString(16).length >> 1) + 1;
  const size = bytes > 1 && BigInt.asIntN(8 * (bytes - 1), digits) === digits ? bytes - 1 : bytes;
  const hex = BigInt.asUintN(8 * size, digits).toString(16);
  return Buffer.from(hex.padStart(2 * size, '0'), 'hex')
    .reverse()
    .toString('base64');
}

export function unpackDecimal(base64: string, scale: number): Decimal {
  const bytes = Buffer.from(base64, 'base64').reverse();
  const digits = BigInt.asIntN(8 * bytes.length, BigInt(`0x0${bytes.toString('hex')}`));
  return new Decimal(`${digits}e-${scale}`);
}

const DAY_MS = 86_400_000;

export const packDate = (text: string): number => Date.parse(text) / DAY_MS;
export const unpackDate = (days: number): string =>
  new Date(days * DAY_MS).toISOString().slice(0, 10);

const padded = (value: number | bigint, digits: number): string =>
  String(value).padStart(digits, '0');
const nanosIn = (text: string): number => Number((text.split('.')[1] ?? '').padEnd(9, '0'));
const fraction = (nanos: number): string => `.${padded(nanos, 9)}`.replace(/\.?0*$/, '');

/** The bits of a year, a month, a day, an hour, a minute and a second. */
const DATETIME_BITS = [14n, 4n, 5n, 5n, 6n, 6n];
const TIME_BITS = DATETIME_BITS.slice(3);
const NANO_BITS = 30n;

function packParts(text: string, widths: readonly bigint[]): bigint {
  const parts = text.split(/\D/);
  return widths.reduce((bits, width, at) => (bits << width) | BigInt(parts[at]!), 0n);
}

function unpackParts(bits: bigint, widths: readonly bigint[]): string[] {
  const parts: string[] = [];
  for (const width of widths.toReversed()) {
    parts.unshift(padded(bits & ((1n << width) - 1n), 2));
    bits >>= width;
  }
  return parts;
}

export const packTime = (text: string): string =>
  String((packParts(text, TIME_BITS) << NANO_BITS) | BigInt(nanosIn(text)));

export function unpackTime(packed: string): string {
  const bits = BigInt(packed);
  const nanos = Number(bits & ((1n << NANO_BITS) - 1n));
  return unpackParts(bits >> NANO_BITS, TIME_BITS).join(':') + fraction(nanos);
}

interface PackedDatetime {
  bitFieldDatetimeSeconds: string;
  nanos?: number;
}

export const packDatetime = (text: string): PackedDatetime => ({
  bitFieldDatetimeSeconds: String(packParts(text, DATETIME_BITS)),
  nanos: nanosIn(text),
});

export function unpackDatetime({ bitFieldDatetimeSeconds, nanos = 0 }: PackedDatetime): string {
  const [year, month, day, ...clock] = unpackParts(BigInt(bitFieldDatetimeSeconds), DATETIME_BITS);
  return `${year!.padStart(4, '0')}-${month}-${day}T${clock.join(':')}${fraction(nanos)}`;
}

const INTERVAL = /^(-?)(\d+)-(\d+) (-?\d+) (-?)(\d+):(\d+):(\d+)(?:\.(\d+))?$/;
const MONTHS_SHIFT = 13;
const MONTHS_SIGN = 2 ** 31;

/** Eight bytes of microseconds, four of days, and four for the months' sign, the months and nanoseconds. */
export function packInterval(text: string): string {
  const [, sign, years, months, days, timeSign, hours, minutes, seconds, rest = ''] =
    INTERVAL.exec(text)!;
  const wholeSeconds = (Number(hours) * 60 + Number(minutes)) * 60 + Number(seconds);
  const allMonths = Number(years) * 12 + Number(months);
  const bytes = Buffer.alloc(16);
  bytes.writeBigInt64LE(BigInt(`${timeSign}${wholeSeconds}${rest.padEnd(6, '0')}`));
  bytes.writeInt32LE(Number(days), 8);
  bytes.writeUInt32LE((sign ? MONTHS_SIGN : 0) + (allMonths << MONTHS_SHIFT), 12);
  return bytes.toString('base64');
}

export function unpackInterval(base64: string): string {
  const bytes = Buffer.alloc(16);
  bytes.write(base64, 'base64');
  const last = bytes.readUInt32LE(12);
  const months = (last % MONTHS_SIGN) >> MONTHS_SHIFT;
  const nanos = bytes.readBigInt64LE() * 1000n + BigInt(last % (1 << MONTHS_SHIFT));
  const length = nanos < 0 ? -nanos : nanos;
  const seconds = length / 1_000_000_000n;
  return [
    `${last > MONTHS_SIGN ? '-' : ''}${Math.floor(months / 12)}-${months % 12}`,
    bytes.readInt32LE(8),
    `${nanos < 0 ? '-' : ''}${seconds / 3600n}:${(seconds / 60n) % 60n}:${seconds % 60n}${fraction(Number(length % 1_000_000_000n))}`,
  ].join(' ');
}
