import { characters, quote, UserError } from '@headrace/base';
import type { Field } from '@headrace/catalog';

/** Whether text breaks a STRING's `maxLength`, which counts code points. */
export const isTooLong = (text: string, maxLength: number): boolean =>
  characters(text, maxLength) > maxLength;

/**
 * Readies a column's value for an encoder, as null if there is none. It refuses what DuckDB would take and
 * BigQuery would not, for a caller of `newShard` whose rows have passed no other check.
 */
export function limiter(
  { name, mode, type, maxLength }: Field,
  owner: string,
): (value: unknown) => unknown {
  const limit = type === 'STRING' ? maxLength : undefined;

  return (value = null) => {
    if (value === null) {
      if (mode === 'REQUIRED')
        throw new UserError(`${owner}.${name} is REQUIRED, but the pipeline wrote no value to it.`);
      return mode === 'REPEATED' ? [] : null;
    }
    if (limit === undefined) return value;
    const texts = (Array.isArray(value) ? value : [value]) as string[];
    const tooLong = texts.find((text) => isTooLong(text, limit));
    if (tooLong === undefined) return value;
    throw new UserError(
      `${owner}.${name} allows ${limit} characters, but the pipeline wrote ${quote(tooLong)}. Raise its maxLength.`,
    );
  };
}
