import { characters, quote, UserError } from '@headrace/base';
import type { Field } from '@headrace/catalog';

/** Takes one column's value from a row, as null if there is none, and checks it against the schema. */
export function columnReader(
  { name, mode, type, maxLength = Infinity }: Field,
  owner: string,
): (row: object) => unknown {
  // A column called "constructor" must not find Object's.
  const isInherited = name in Object.prototype;
  const isLimited = type === 'STRING' && maxLength < Infinity;
  const isTooLong = (text: string): boolean => characters(text, maxLength) > maxLength;

  return (row) => {
    const value =
      isInherited && !Object.hasOwn(row, name)
        ? null
        : ((row as Record<string, unknown>)[name] ?? null);
    if (value === null) {
      if (mode === 'REQUIRED')
        throw new UserError(`${owner}.${name} is REQUIRED, but the pipeline wrote no value to it.`);
      return mode === 'REPEATED' ? [] : null;
    }
    const tooLong = isLimited ? ([value].flat() as string[]).find(isTooLong) : undefined;
    if (tooLong === undefined) return value;
    throw new UserError(
      `${owner}.${name} allows ${maxLength} characters, but the pipeline wrote ${quote(tooLong)}. Raise its maxLength.`,
    );
  };
}
