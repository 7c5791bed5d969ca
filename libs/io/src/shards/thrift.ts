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

export function varint(value: number): number[] {
  return value < 128 ? [value] : [(value % 128) + 128, ...varint(Math.floor(value / 128))];
}

/** Numbers must not be negative, and lists not empty. */
export function thrift(value: Value): number[] {
  if (typeof value === 'string')
    return [...varint(Buffer.byteLength(value)), ...Buffer.from(value)];
  if (typeof value !== 'object') return varint(Number(value) * 2);
  if (Array.isArray(value)) {
    const type = typeOf(value[0]!);
    const head =
      value.length < 15 ? [value.length * 16 + type] : [0xf0 + type, ...varint(value.length)];
    return [...head, ...value.flatMap(thrift)];
  }
  const fields = Object.entries(value).flatMap(([id, field]: [string, Value], index, all) => [
    (Number(id) - Number(all[index - 1]?.[0] ?? 0)) * 16 + typeOf(field),
    ...thrift(field),
  ]);
  return [...fields, 0];
}
