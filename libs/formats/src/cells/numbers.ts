import type { Field } from '@headrace/catalog';
import { Invalid } from './invalid';
import { type Decimal, type DecimalMark, possibleMarks, readDecimal } from './number-spelling';
import { plainDecimals, plainValue } from './plain-number';

const INT64_LIMIT = 2n ** 63n;
const BIGNUMERIC_LIMIT = 2n ** 255n;

function read(text: string, mark: DecimalMark | undefined, expected: string): Decimal | Invalid {
  const marks = mark ? [mark] : possibleMarks(text);
  if (marks.length > 1) return new Invalid('a number with only one reading, or --decimal');
  const note = mark && /\d[.,]\d/.test(text) ? `, with "${mark}" as the decimal mark` : '';
  return readDecimal(text, marks[0] ?? '.') ?? new Invalid(expected + note);
}

/** The number in units of 10^-scale. Undefined if that needs rounding and there is no mode for it. */
function inUnits(
  { sign, digits, exponent }: Decimal,
  scale: number,
  rounding?: string,
): bigint | undefined {
  const shift = exponent + scale;
  if (shift >= 0) return BigInt(sign + digits + '0'.repeat(shift));
  const divisor = 10n ** BigInt(-shift);
  const [quotient, twiceRest] = [BigInt(digits) / divisor, (BigInt(digits) % divisor) * 2n];
  if (twiceRest > 0n && !rounding) return undefined;
  const keepsHalf = rounding === 'ROUND_HALF_EVEN' && quotient % 2n === 0n;
  const units =
    twiceRest > divisor || (twiceRest === divisor && !keepsHalf) ? quotient + 1n : quotient;
  return sign ? -units : units;
}

/** A spreadsheet writes a number of 12 digits or more as 1.23457E+15, and the rest is gone. */
const isCutShort = ({ digits, exponent }: Decimal): boolean =>
  exponent > 0 && digits.length > 1 && digits.length + exponent > 11;
const CUT_SHORT = new Invalid(
  'all the digits of the number; a spreadsheet has probably cut it short',
);

export const isInt64 = (value: bigint): boolean => BigInt.asIntN(64, value) === value;
export const INT64_RANGE = `a whole number from ${-INT64_LIMIT} to ${INT64_LIMIT - 1n}`;

export function toInteger(text: string, mark?: DecimalMark): number | bigint | Invalid {
  // Up to 15 digits are exact as a number. Longer ones are only ever text or a bigint.
  if (text[0] !== '-' && plainDecimals(text) === 0) return plainValue(text, 0);
  if (/^\d{1,15}$/.test(text)) return Number(text);
  const decimal = read(text, mark, 'a whole number');
  if (decimal instanceof Invalid) return decimal;
  const value = inUnits(decimal, 0);
  if (value === undefined) return new Invalid('a whole number');
  if (!isInt64(value)) return new Invalid(INT64_RANGE);
  return isCutShort(decimal) ? CUT_SHORT : value;
}

export function toFloat(text: string, mark?: DecimalMark): number | Invalid {
  const decimals = plainDecimals(text);
  if (decimals === 0 || (decimals > 0 && mark === '.')) return plainValue(text, decimals);
  if (mark !== ',' && /^-?\d{1,15}(\.(\d{1,2}|\d{4,30}))?$/.test(text)) return Number(text);
  if (/^[+-]?(nan|inf|infinity)$/i.test(text)) {
    return /nan/i.test(text) ? NaN : text.startsWith('-') ? -Infinity : Infinity;
  }
  const decimal = read(text, mark, 'a number');
  if (decimal instanceof Invalid) return decimal;
  const value = Number(`${decimal.sign}${decimal.digits}e${decimal.exponent}`);
  return Number.isFinite(value) ? value : new Invalid('a number within ±1.79e308');
}

/** The decimals of a NUMERIC or BIGNUMERIC, and all its digits. A plain BIGNUMERIC's limit is binary. */
export function numericSize(field: Field): { scale: number; precision: number | undefined } {
  const isBig = field.type === 'BIGNUMERIC';
  return {
    scale: field.precision === undefined ? (isBig ? 38 : 9) : (field.scale ?? 0),
    precision: field.precision ?? (isBig ? undefined : 38),
  };
}

/** Fits a number to its column, as exact text. It rounds only if the column has a `roundingMode`. */
export function numericFitter(field: Field): (decimal: Decimal) => string | Invalid {
  const { scale, precision } = numericSize(field);
  const most = (precision === undefined ? BIGNUMERIC_LIMIT : 10n ** BigInt(precision)) - 1n;
  const least = precision === undefined ? -BIGNUMERIC_LIMIT : -most;
  const tooLarge = new Invalid(
    precision === undefined
      ? 'a number within ±5.78e38'
      : `a number with at most ${precision - scale} digits before the decimal mark`,
  );
  const tooFine = new Invalid(
    `a number with at most ${scale} decimals, or a "roundingMode" in the schema file`,
  );

  return (decimal) => {
    const units = inUnits(decimal, scale, field.roundingMode);
    if (units === undefined) return tooFine;
    if (units < least || units > most) return tooLarge;
    const digits = String(units < 0n ? -units : units).padStart(scale + 1, '0');
    const point = digits.length - scale;
    const fraction = digits.slice(point).replace(/0+$/, '');
    return `${units < 0n ? '-' : ''}${digits.slice(0, point)}${fraction && '.'}${fraction}`;
  };
}

/** Most numbers are already written as they are stored, but for zeros at the end. Undefined for any other. */
function asWritten(text: string, mostWhole: number, mostDecimals: number): string | undefined {
  const decimals = plainDecimals(text);
  if (decimals < 0 || decimals > mostDecimals) return undefined;
  const point = decimals > 0 ? text.length - decimals - 1 : text.length;
  if (point - Number(text[0] === '-') > mostWhole) return undefined;
  let end = text.length;
  while (end > point && (text[end - 1] === '0' || end - 1 === point)) end--;
  const stored = text.slice(0, end);
  return stored === '-0' ? '0' : stored;
}

export function numericConverter(
  field: Field,
  mark?: DecimalMark,
): (text: string) => string | Invalid {
  const fit = numericFitter(field);
  const { scale, precision = 76 } = numericSize(field);
  return (text) => {
    const stored = asWritten(text, precision - scale, mark === '.' ? scale : 0);
    if (stored !== undefined) return stored;
    const decimal = read(text, mark, 'a number');
    if (decimal instanceof Invalid) return decimal;
    const value = fit(decimal);
    return typeof value === 'string' && isCutShort(decimal) ? CUT_SHORT : value;
  };
}
