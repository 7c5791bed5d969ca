// As much of Thrift's compact protocol as Parquet's metadata needs.

/** An i32, an i64, a string, a struct, or a list of one of those. */
type Value = number | bigint | string | Struct | Value[];

/** Values by field id. No two ids may be more than 15 apart. */
export interface Struct {
  [id: number]: Value;
}

function typeOf(value: Value): number {
  if (typeof value === 'object') return Array.isArray(value) ? 9 : 12;
  return typeof value === 'string' ? 8 : typeof value === 'bigint' ? 6 : 5;
}

export function varint(value: number, bytes: number[] = []): number[] {
  for (; value >= 128; value = Math.floor(value / 128)) bytes.push((value % 128) + 128);
  bytes.push(value);
  return bytes;
}

/** Appends to `bytes`. Numbers must not be negative, and lists not empty. */
export function thrift(value: Value, bytes: number[] = []): number[] {
  if (typeof value === 'string')
    varint(Buffer.byteLength(value), bytes).push(...Buffer.from(value));
  else if (typeof value !== 'object') varint(Number(value) * 2, bytes);
  else if (Array.isArray(value)) {
    bytes.push(Math.min(value.length, 15) * 16 + typeOf(value[0]!));
    if (value.length >= 15) varint(value.length, bytes);
    for (const item of value) thrift(item, bytes);
  } else {
    let previous = 0;
    for (const id of Object.keys(value).map(Number)) {
      bytes.push((id - previous) * 16 + typeOf(value[id]!));
      thrift(value[id]!, bytes);
      previous = id;
    }
    bytes.push(0);
  }
  return bytes;
}
