import { isObject } from '@headrace/base';
import type { Decimal } from '@headrace/formats';
import type { AnyCombiner, Combiner, SUMMARIES } from '../logic/summaries';
import type { Column, ColumnOf } from './types';

/** One of the built-in aggregates, over a column. */
interface Summary<Kind, Name> {
  readonly summary: Kind;
  readonly column: Name;
}

/** The number of rows, or of those where a column is not NULL: `count()`, `count('email')`. */
export function count(): Summary<'count', undefined>;
export function count<Name extends string>(column: Name): Summary<'count', Name>;
export function count(column?: string): Summary<'count', string | undefined> {
  return { summary: 'count', column };
}

const summaryOf =
  <Kind extends string>(summary: Kind) =>
  <Name extends string>(column: Name): Summary<Kind, Name> => ({ summary, column });

/** The exact sum, in the column's own type: `sum('amount')`. */
export const sum = summaryOf('sum');

/** The least value: `min('ordered_on')`. */
export const min = summaryOf('min');

/** The greatest value: `max('amount')`. */
export const max = summaryOf('max');

/** The mean: `mean('amount')`. That of a NUMERIC is rounded to nine decimals, and that of an INTEGER is a FLOAT. */
export const mean = summaryOf('mean');

/**
 * An aggregate of your own. Its total travels between workers, so make it of plain objects, arrays,
 * Maps, Sets and Decimals.
 *
 * ```ts
 * orders.groupBy('customer_id').aggregate({
 *   days: combiner({
 *     start: () => new Set<string>(),
 *     add: (days, order) => days.add(order.ordered_on),
 *     merge: (days, others) => new Set([...days, ...others]),
 *     finish: (days) => days.size,
 *   }),
 * });
 * ```
 */
export function combiner<In, Total, Result>(
  parts: Combiner<In, Total, Result>,
): Combiner<In, unknown, Result> {
  return parts;
}

type Numeric = number | bigint | Decimal;

export type Aggregate<T> =
  | Summary<'count', Column<T> | undefined>
  | Summary<'sum' | 'mean', ColumnOf<T, Numeric>>
  | Summary<'min' | 'max', ColumnOf<T, Numeric | string | boolean>>
  | OwnAggregate<T>;

/** As a property, so that the compiler holds `add` to the rows strictly. */
type OwnAggregate<T> = Combiner<T, unknown, unknown> & { add: (total: never, row: T) => unknown };

type Mean<Value> = Value extends bigint ? number : Value;
type Nulled<Value> = Value extends undefined ? null : Value;

/** @template IfEmpty `null` where a group may have no rows. */
export type ResultOf<T, Given, IfEmpty> =
  Given extends Summary<'count', unknown>
    ? bigint
    : Given extends Summary<infer Kind, infer Name extends keyof T>
      ? Nulled<Kind extends 'mean' ? Mean<T[Name]> : T[Name]> | IfEmpty
      : Given extends { finish(total: never): infer Result }
        ? Result
        : never;

export const isSummary = (
  given: unknown,
): given is Summary<keyof typeof SUMMARIES, string | undefined> =>
  isObject(given) && 'summary' in given;

export const isCombiner = (given: unknown): given is AnyCombiner =>
  ['start', 'add', 'merge', 'finish'].every(
    (method) => typeof (given as Record<string, unknown> | undefined)?.[method] === 'function',
  );
