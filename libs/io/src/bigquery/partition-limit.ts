// One job of BigQuery may write only so many partitions. Several would not change a table in one step.
import { UserError } from '@headrace/base';
import { type Field, sameName, type Table } from '@headrace/catalog';
import { columnReader } from '../shards/column-reader';
import type { PartitionSpan } from '../warehouse/warehouse';

const MAX_PARTITIONS = 4000;

export const FEWER_PARTITIONS =
  'Load a part of the input at a time with --write append, or partition the table more coarsely, such as by MONTH.';

/** How much of a time's text names its partition. */
const KEY_LENGTHS: Record<string, number> = { YEAR: 4, MONTH: 7, DAY: 10, HOUR: 13 };

function merged(spans: readonly PartitionSpan[]): PartitionSpan[] {
  const result: PartitionSpan[] = [];
  for (const [first, last] of spans.toSorted((a, b) => a[0] - b[0])) {
    const previous = result.at(-1);
    if (previous && first <= previous[1] + 1) previous[1] = Math.max(previous[1], last);
    else result.push([first, last]);
  }
  return result;
}

export function refuseTooManyPartitions(table: string, spans: readonly PartitionSpan[]): void {
  const count = merged(spans).reduce((sum, [first, last]) => sum + last - first + 1, 0);
  if (count <= MAX_PARTITIONS) return;
  throw new UserError(
    `The rows for ${table} fall into at least ${count.toLocaleString('en-US')} partitions, but BigQuery loads at most 4,000 in one step.\n${FEWER_PARTITIONS}`,
  );
}

/** Numbers a value's partition. Values that BigQuery keeps in none have no number. */
function numbering(table: Table): (value: unknown) => number | undefined {
  const { timePartitioning: time, rangePartitioning: range } = table;
  if (range) {
    const [start, end, interval] = [BigInt(range.start), BigInt(range.end), BigInt(range.interval)];
    return (value) => {
      const integer = BigInt(value as bigint);
      return integer >= start && integer < end ? Number((integer - start) / interval) : undefined;
    };
  }
  const known = new Map<string, number>();
  const numberOf = (key: string): number => {
    const [year = 0, month = 1, day = 1, hour = 0] = key.split(/\D/).map(Number);
    if (time!.type === 'YEAR') return year;
    if (time!.type === 'MONTH') return year * 12 + month;
    return Date.UTC(year, month - 1, day, hour) / (time!.type === 'DAY' ? 86_400_000 : 3_600_000);
  };
  return (value) => {
    const text = value instanceof Date ? value.toISOString() : (value as string);
    const key = text.slice(0, KEY_LENGTHS[time!.type]);
    if (key < '1960' || key >= '2160') return undefined;
    return known.get(key) ?? known.set(key, numberOf(key)).get(key);
  };
}

export interface PartitionTally {
  /** Takes checked rows. Fails as soon as these alone are too many for one load. */
  add(rows: readonly object[]): void;
  /** For `Load.partitions`. */
  spans(): PartitionSpan[];
}

/** Undefined unless one of the written columns partitions the table. */
export function partitionTally(
  table: Table,
  columns: readonly Field[],
): PartitionTally | undefined {
  const name = (table.rangePartitioning ?? table.timePartitioning)?.field;
  const column = name && columns.find((field) => sameName(field.name, name));
  if (!column) return undefined;
  const [read, numberOf, seen] = [columnReader(column.name), numbering(table), new Set<number>()];
  const spans = (): PartitionSpan[] => merged([...seen].map((number) => [number, number]));
  return {
    spans,
    add(rows) {
      for (const row of rows) {
        const value = read(row) ?? null;
        const number = value === null ? undefined : numberOf(value);
        if (number !== undefined) seen.add(number);
      }
      if (seen.size > MAX_PARTITIONS) refuseTooManyPartitions(table.id, spans());
    },
  };
}
