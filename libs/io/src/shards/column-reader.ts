// These are compiled from the names, because V8 finds a key that it knows in advance several times as fast.
import { remembering } from '@headrace/base';

export type ReadColumn = (row: object) => unknown;

function valueCode(name: string): string {
  const key = JSON.stringify(name);
  // A column called "constructor" must not find Object's.
  return name in Object.prototype
    ? `Object.hasOwn(row, ${key}) ? row[${key}] : undefined`
    : `row[${key}]`;
}

const compiled = remembering(
  (code: string): unknown => new Function('row', `return ${code};`),
  10_000,
);

/** Takes one column's value from a row. */
export const columnReader = (name: string): ReadColumn => compiled(valueCode(name)) as ReadColumn;

/** Takes the values of these columns from a row. */
export const columnsReader = (names: readonly string[]): ((row: object) => unknown[]) =>
  compiled(`[${names.map(valueCode).join()}]`) as (row: object) => unknown[];
