import { quote, UserError } from '@headrace/base';
import { type Row, rowMaker } from '@headrace/formats';
import { mayHaveGaps } from '../columns';
import { withNulls } from '../logic/gaps';
import { BY_WHOLE_ROW, byColumns } from '../logic/groups';
import { type AnyCombiner, SUMMARIES } from '../logic/summaries';
import { type Action, type Plan, type Step, warningText, type Writing } from '../plan';
import { type Aggregate, isCombiner, isSummary, type ResultOf } from './aggregates';
import { type Output, type WriteOptions, refuseOtherOptions, writingOf } from './outputs';
import { reject, type Rejecting } from './reject';
import type {
  Clashes,
  Column,
  ColumnOf,
  KeyPairs,
  Merged,
  SharedKey,
  Simplify,
  Takes,
} from './types';

/** Keeps an async function out of `map`, where its Promise would be taken for a row. */
type Result = (object & { then?: never }) | Record<string, unknown>;
type Kept<Returned> = Exclude<Returned, Rejecting>;

interface Joined<Left, Right, On> {
  /** One row for each pair with equal keys, with the columns of both. */
  matched: [Clashes<Left, Right, On>] extends [never]
    ? Rows<Simplify<Left & Omit<Right, keyof Left>>>
    : { 'both sides have this column; leave one out with select': Clashes<Left, Right, On> };
  /** The left rows that have no partner. */
  unmatched: Rows<Left>;
}

interface Grouped<T, Key extends keyof T> {
  /** One row for each group, with its key columns and these. */
  aggregate<Given extends Record<string, Aggregate<T>>>(
    aggregates: Given & { [Name in Key]?: never },
  ): Rows<
    Simplify<
      Pick<T, Key> & {
        [Name in keyof Given]: ResultOf<T, Given[Name], [Key] extends [never] ? null : never>;
      }
    >
  >;
}

const DEFAULT_CONCURRENCY = 8;

/** Rows on their way through a pipeline. They have no order. Each method returns new rows. */
export class Rows<T> {
  constructor(
    protected readonly plan: Plan,
    protected readonly step: Step,
  ) {}

  /**
   * Makes one row of each, or rejects it.
   *
   * ```ts
   * orders.map((order) => ({ ...order, gross: order.amount.times('1.19').round(2) }));
   * ```
   */
  map<Returned extends Result>(toRow: (row: T) => Returned): Rows<Kept<Returned>> {
    return this.next({ kind: 'map', apply: this.forAuthor(toRow) });
  }

  /** Keeps the rows that pass: `orders.filter((order) => order.amount?.gt(0))`. */
  filter<Narrower extends T>(passes: (row: T) => row is Narrower): Rows<Narrower>;
  filter(passes: (row: T) => boolean | null | undefined): Rows<T>;
  filter(passes: (row: T) => unknown): Rows<T> {
    return this.next({ kind: 'filter', apply: this.forAuthor(passes) });
  }

  /** Makes any number of rows of each: `posts.flatMap(({ tags }) => tags.map((tag) => ({ tag })))`. */
  flatMap<Returned extends Result>(
    toRows: (row: T) => Iterable<Returned> | Rejecting,
  ): Rows<Kept<Returned>> {
    return this.next({ kind: 'flatMap', apply: this.forAuthor(toRows) });
  }

  /**
   * A `map` that waits, for calling a service. A runner may call it again for the same row.
   *
   * ```ts
   * shops.mapAsync(async (shop, signal) => ({ ...shop, ...(await locate(shop, signal)) }), { concurrency: 16 });
   * ```
   *
   * @param options.concurrency The most calls at once: in all on a laptop, and for each worker elsewhere. Left out, 8.
   */
  mapAsync<Returned extends object>(
    toRow: (row: T, signal: AbortSignal) => Promise<Returned>,
    { concurrency = DEFAULT_CONCURRENCY, ...others }: { concurrency?: number } = {},
  ): Rows<Kept<Returned>> {
    refuseOtherOptions(others, ['concurrency']);
    if (!Number.isInteger(concurrency) || concurrency < 1)
      throw new UserError(
        `concurrency is ${quote(concurrency)}, but must be a whole number from 1.`,
      );
    return this.next({
      kind: 'mapAsync',
      concurrency,
      apply: this.forAuthor((row, signal?: AbortSignal) => toRow(row, signal!)),
    });
  }

  /** Keeps some columns: `customers.select('customer_id', 'name')`. Of a table, no other is read. */
  select<Key extends Column<T>>(...columns: [Key, ...Key[]]): Rows<Simplify<Pick<T, Key>>> {
    const make = rowMaker(columns);
    return this.next({
      kind: 'select',
      columns,
      apply: (row) => make(columns.map((name) => row[name])),
    });
  }

  /** All the rows of these and the others, as in UNION ALL. A column that some lack is NULL in them. */
  union<Others extends unknown[]>(
    ...others: { [At in keyof Others]: Rows<Others[At]> }
  ): Rows<Merged<T | Others[number]>> {
    return this.next({ kind: 'union' }, ...others.map(({ step }) => step));
  }

  /** One of each set of equal rows: `orders.select('customer_id').distinct()`. */
  distinct(...none: never[]): Rows<T> {
    if (none.length)
      throw new UserError('distinct compares whole rows. Choose columns with select first.');
    return this.next({ kind: 'distinct', grouping: BY_WHOLE_ROW });
  }

  /**
   * Pairs rows whose keys are equal. A NULL key equals nothing.
   *
   * ```ts
   * const { matched, unmatched } = orders.join(customers, 'customer_id');
   * const leftJoin = matched.union(unmatched);
   * ```
   *
   * @param on A column, several, or pairs of left and right names such as `{ buyer: 'customer_id' }`.
   */
  join<
    Right,
    const On extends SharedKey<T, Right> | readonly SharedKey<T, Right>[] | KeyPairs<T, Right>,
  >(right: Rows<Right>, on: On & OnlyColumnsOf<T, On>): Joined<T, Right, On> {
    const pairs: [string, string][] =
      typeof on === 'string' || Array.isArray(on)
        ? ([on].flat() as string[]).map((name) => [name, name])
        : Object.entries(on as Record<string, string>);
    if (pairs.length === 0) throw new UserError('join needs at least one key column.');
    const keys = { left: pairs.map(([name]) => name), right: pairs.map(([, name]) => name) };
    const joined = this.next({ kind: 'join', ...keys }, right.step);
    return {
      matched: joined.next({ kind: 'matched' }),
      unmatched: joined.next({ kind: 'unmatched' }),
    } as Joined<T, Right, On>;
  }

  /**
   * Adds up the rows that have the same values in these columns. NULLs form one group. With no
   * column there is one group, even of no rows.
   *
   * ```ts
   * orders.groupBy('ordered_on').aggregate({ orders: count(), revenue: sum('amount') });
   * ```
   */
  groupBy<Key extends Column<T> = never>(...keys: Key[]): Grouped<T, Key> {
    return {
      aggregate: (aggregates) => {
        const taken = keys.find((key) => Object.hasOwn(aggregates, key));
        if (taken)
          throw new UserError(`${taken} is both a key and an aggregate. Rename the aggregate.`);
        const combiners = Object.entries<unknown>(aggregates).map(([name, given]) => [
          name,
          this.toCombiner(name, given),
        ]);
        return this.next({
          kind: 'aggregate',
          grouping: byColumns(keys, Object.fromEntries(combiners)),
          keys,
          names: Object.keys(aggregates),
          summaries: Object.values<unknown>(aggregates).filter(isSummary),
        });
      },
    };
  }

  /**
   * Sends all these rows to the errors table: `unmatched.reject('unknown customer')`.
   *
   * @param reason A few words. The summary counts by them.
   * @param explain Gives the whole story of one row, for the errors table.
   */
  reject(reason: string, explain?: (row: T) => string): void {
    this.next({ kind: 'reject', apply: this.forAuthor((row) => reject(reason, explain?.(row))) });
  }

  /**
   * Counts rows in a warning of the run, if there are any, and returns all the rows as they are.
   *
   * ```ts
   * orders.warn('The amount is missing.', ({ amount }) => amount === null).writeTo(outputs.orders);
   * ```
   *
   * @param applies Left out, every row counts.
   */
  warn(message: string, applies: (row: T) => boolean | null | undefined = () => true): Rows<T> {
    return this.next({
      kind: 'warn',
      message: warningText(message),
      apply: this.forAuthor(applies),
    });
  }

  /** Shows in the run's summary how scores from 0 to 1 are spread: `pairs.histogram('similarity')`. */
  histogram(...columns: ColumnOf<T, number>[]): void {
    this.next({ kind: 'histogram', columns });
  }

  /**
   * Writes the rows to a table. All of a run's tables are committed at its end.
   *
   * ```ts
   * revenue.writeTo(outputs.revenue, { where: { ordered_on: day } });
   * changes.writeTo(outputs.orders, { write: 'merge', latestBy: 'changed_at' });
   * ```
   */
  writeTo<Table, Write extends Writing['write'] = Writing['write']>(
    output: Output<Table> & NoInfer<Takes<Table, T, Write>>,
    options: WriteOptions<NoInfer<Table>, Write> = {},
  ): void {
    this.next({ kind: 'writeTo', output: output.key, ...writingOf(options as WriteOptions<Row>) });
  }

  private toCombiner(name: string, given: unknown): AnyCombiner {
    if (isSummary(given)) return SUMMARIES[given.summary](given.column!);
    if (!isCombiner(given)) {
      throw new UserError(
        `The aggregate ${name} is neither a call such as count() or sum('amount'), nor a combiner with start, add, merge and finish.`,
      );
    }
    const add = this.forAuthor((row, total: unknown) => given.add(total, row as Row));
    return {
      start: () => given.start(),
      add: (total, row) => add(row, total),
      merge: (total, other) => given.merge(total, other),
      finish: (total) => given.finish(total),
    };
  }

  private forAuthor<Rest extends unknown[]>(
    apply: (row: T, ...rest: Rest) => unknown,
  ): (row: Row, ...rest: Rest) => unknown {
    const untyped = apply as (row: Row, ...rest: Rest) => unknown;
    return mayHaveGaps(this.step) ? withNulls(untyped) : untyped;
  }

  private next<Next>(action: Action, ...others: Step[]): Rows<Next> {
    return new Rows(this.plan, this.plan.add(action, [this.step, ...others]));
  }
}

type OnlyColumnsOf<T, On> = On extends string | readonly unknown[]
  ? unknown
  : Record<Exclude<keyof On, keyof T>, never>;
