// The values of the Parquet page being written. Each `put` writes one at `at`, and returns its end.
import Big from 'big.js';

/** All pages share it, one after the other. */
let scratch = Buffer.allocUnsafe(1 << 16);
let view = new DataView(scratch.buffer, scratch.byteOffset);

const [MINUS, POINT, ZERO] = [45, 46, 48];

function reserve(end: number): void {
  if (end <= scratch.length) return;
  scratch = Buffer.concat([scratch], end * 2);
  view = new DataView(scratch.buffer, scratch.byteOffset);
}

/** The next page overwrites them. */
export const valuesUpTo = (end: number): Buffer => scratch.subarray(0, end);

export function putDouble(value: number, at: number): number {
  reserve(at + 8);
  view.setFloat64(at, value, true);
  return at + 8;
}

export function putText(text: string, at: number): number {
  reserve(at + 4 + text.length * 3);
  const bytes = scratch;
  const start = at + 4;
  let end = start;
  // For short text this loop is several times as fast as a call into Buffer.
  for (let index = 0, { length } = text; index < length; index++) {
    const code = text.charCodeAt(index);
    if (code < 0x80) bytes[end++] = code;
    else if (code < 0x800) {
      bytes[end++] = 0xc0 | (code >> 6);
      bytes[end++] = 0x80 | (code & 0x3f);
    } else {
      end = start + bytes.write(text, start);
      break;
    }
  }
  view.setUint32(at, end - start, true);
  return end;
}

/** @param value A whole number from 0 to 2^31 - 1. */
function putDigits(value: number, at: number): number {
  let length = 1;
  for (let power = 10; power <= value; power *= 10) length++;
  const end = at + 4 + length;
  reserve(end);
  const bytes = scratch;
  for (let rest = value | 0, to = end - 1; to >= at + 4; rest = (rest / 10) | 0)
    bytes[to--] = ZERO + (rest % 10);
  view.setUint32(at, length, true);
  return end;
}

function putDecimal({ s: sign, e: exponent, c: digits }: Big, at: number): number {
  reserve(at + 7 + Math.abs(exponent) + digits.length);
  const bytes = scratch;
  let end = at + 4;
  if (sign < 0 && digits[0] !== 0) bytes[end++] = MINUS;
  const last = Math.max(exponent, digits.length - 1);
  for (let index = Math.min(exponent, 0); index <= last; index++) {
    if (index === exponent + 1) bytes[end++] = POINT;
    bytes[end++] = index >= 0 && index < digits.length ? ZERO + digits[index]! : ZERO;
  }
  view.setUint32(at, end - at - 4, true);
  return end;
}

/** Writes a number as its text. Making that string first would take most of the time. */
export function putExactNumber(value: unknown, at: number): number {
  if (value instanceof Big) return putDecimal(value, at);
  const number = typeof value === 'bigint' ? Number(value) : value;
  return typeof number === 'number' && number >= 0 && (number | 0) === number
    ? putDigits(number, at)
    : putText(String(value), at);
}
