// The partitions that a run's rows fall in. They are numbered, so that neighbours make one span.
import type { Field, Table } from '@headrace/catalog';
import { columnReader } from '../shards/column-reader';
import { findColumn } from './export-values';
import { partitionBounds } from './partitions';
import type { PartitionSpan } from './warehouse';

/** BigQuery keeps one partition for NULL, and one for all values beyond its range. */
const [NULL, OUTSIDE] = [-(2 ** 52), 2 - 2 ** 52];
const [FIRST_YEAR, LAST_YEAR] = ['1960', '2159'];
export const UNPARTITIONED = '__UNPARTITIONED__';

/** How much of a time's text names its partition. */
const KEY_LENGTHS: Record<string, number> = { YEAR: 4, MONTH: 7, DAY: 10, HOUR: 13 };
const MILLISECONDS: Record<string, number> = { DAY: 86_400_000, HOUR: 3_600_000 };

export function mergedSpans(spans: readonly PartitionSpan[]): PartitionSpan[] {
  const result: PartitionSpan[] = [];
  for (const [first, last] of spans.toSorted((a, b) => a[0] - b[0])) {
    const previous = result.at(-1);
    if (previous && first <= previous[1] + 1) previous[1] = Math.max(previous[1], last);
    else result.push([first, last]);
  }
  return result;
}

/** Undefined for a table that is not partitioned, or is by ingestion time. */
export function partitionColumn(
  table: Table,
  among: readonly Field[] = table.fields,
): Field | undefined {
  const name = (table.rangePartitioning ?? table.timePartitioning)?.field;
  return findColumn(among, name ?? '');
}

function numbering({ timePartitioning, rangePartitioning }: Table): (value: unknown) => number {
  if (rangePartitioning) {
    const { start, end, interval } = rangePartitioning;
    return (value) => {
      const integer = BigInt(value as bigint);
      const isInside = integer >= start && integer < end;
      return isInside ? Number((integer - BigInt(start)) / BigInt(interval)) : OUTSIDE;
    };
  }
  const { type } = timePartitioning!;
  const known = new Map<string, number>();
  const numberOf = (key: string): number => {
    const [year = 0, month = 1, day = 1, hour = 0] = key.split(/\D/).map(Number);
    if (year < Number(FIRST_YEAR) || year > Number(LAST_YEAR)) return OUTSIDE;
    if (type === 'YEAR') return year;
    if (type === 'MONTH') return year * 12 + month - 1;
    return Date.UTC(year, month - 1, day, hour) / MILLISECONDS[type]!;
  };
  return (value) => {
    const text = value instanceof Date ? value.toISOString() : (value as string);
    const key = text.slice(0, KEY_LENGTHS[type]);
    return known.get(key) ?? known.set(key, numberOf(key)).get(key)!;
  };
}

/** As `2026-01-31`, the start of a range, or BigQuery's own name. */
function nameOf({ timePartitioning, rangePartitioning: range }: Table, number: number): string {
  if (number === NULL || number === OUTSIDE) return number === NULL ? '__NULL__' : UNPARTITIONED;
  if (range) return String(BigInt(range.start) + BigInt(number) * BigInt(range.interval));
  const { type } = timePartitioning!;
  const start =
    type in MILLISECONDS
      ? number * MILLISECONDS[type]!
      : Date.UTC(
          type === 'YEAR' ? number : Math.floor(number / 12),
          type === 'YEAR' ? 0 : number % 12,
        );
  return new Date(start).toISOString().slice(0, KEY_LENGTHS[type]);
}

export const partitionNames = (table: Table, spans: readonly PartitionSpan[]): string[] =>
  mergedSpans(spans).flatMap(([first, last]) =>
    Array.from({ length: last - first + 1 }, (_, step) => nameOf(table, first + step)),
  );

/**
 * SQL that is true for the rows in these partitions, and false or NULL for all others. It holds only
 * constants, so BigQuery bills no other partition.
 * @param column The partitioning column, quoted for the warehouse.
 */
export function inPartitions(
  table: Table,
  spans: readonly PartitionSpan[],
  column: string,
): string {
  const between = (from: string, to: string): string => {
    const read = { name: { dataset: '', table: table.id }, table, columns: [] };
    const { first, last } = partitionBounds({ ...read, partitions: { from, to } })!;
    return `BETWEEN ${first} AND ${last}`;
  };
  const range = table.rangePartitioning;
  const conditions = mergedSpans(spans).map(([first, last]) => {
    if (first === NULL) return `${column} IS NULL`;
    if (first !== OUTSIDE) return `${column} ${between(nameOf(table, first), nameOf(table, last))}`;
    const inside = range
      ? between(String(range.start), String(BigInt(range.end) - 1n))
      : between(FIRST_YEAR, LAST_YEAR);
    return `${column} NOT ${inside}`;
  });
  return `(${conditions.join(' OR ') || 'FALSE'})`;
}

export interface PartitionTally {
  /** Takes checked rows. */
  add(rows: readonly object[]): void;
  /** For `Load.partitions`. */
  spans(): PartitionSpan[];
}

/** Undefined unless one of the written columns partitions the table. */
export function partitionTally(
  table: Table,
  columns: readonly Field[],
): PartitionTally | undefined {
  const column = partitionColumn(table, columns);
  if (!column) return undefined;
  const [read, numberOf, seen] = [columnReader(column.name), numbering(table), new Set<number>()];
  return {
    spans: () => mergedSpans([...seen].map((number) => [number, number])),
    add(rows) {
      for (const row of rows) {
        const value = read(row) ?? null;
        seen.add(value === null ? NULL : numberOf(value));
      }
    },
  };
}
