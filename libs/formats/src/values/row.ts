import { remembering } from '@headrace/base';

/**
 * A row that a pipeline has read has every column, and one form for each value, so that equal
 * values look alike and text that stands for a time sorts in its order:
 *
 * - INTEGER is a bigint, FLOAT a number, and NUMERIC or BIGNUMERIC a `Decimal`.
 * - DATE is `2025-01-31`. TIME is `13:45:30.25` and DATETIME `2025-01-31T13:45:30.25`, with no
 *   zeros at the end of a fraction. TIMESTAMP is `2025-01-31T13:45:30.250000Z`, with six digits.
 * - BYTES is base64. JSON, GEOGRAPHY and INTERVAL are their text.
 * - A RECORD is a row, and a RANGE `{ start, end }`.
 * - NULL is null, but a REPEATED column is always an array.
 */
export type Row = Record<string, unknown>;

export type MakeRow = (values: readonly unknown[]) => Row;

const compiled = remembering(
  (members: string) => new Function('values', `return { ${members} };`) as MakeRow,
  1000,
);

/**
 * Returns a function that gives values these names. It is compiled from the names, because V8 makes
 * an object literal several times as fast as it adds keys one by one.
 */
export function rowMaker(names: readonly string[]): MakeRow {
  const members = names
    .map((name, index) => {
      // Written plainly, this one key would set the prototype.
      const key = name === '__proto__' ? '["__proto__"]' : JSON.stringify(name);
      return `${key}: values[${index}]`;
    })
    .join();
  return compiled(members);
}

/** Whether a value is an object of no class. */
export function isPlainObject(value: unknown): value is Row {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || !prototype || !Object.getPrototypeOf(prototype);
}
