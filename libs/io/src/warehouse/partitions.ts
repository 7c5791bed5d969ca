import { quote, UserError } from '@headrace/base';
import { type Field, type Table, tableId } from '@headrace/catalog';
import { findColumn } from './export-values';
import type { TableRead } from './warehouse';

/** The first and last value in a partition: integers, or microseconds since 1970. */
type Span = [first: bigint, last: bigint];

/** The values that some partitions hold. */
export interface PartitionBounds {
  /** Undefined for ingestion time. */
  column: Field | undefined;
  /** Literals that BigQuery and DuckDB read alike. Both are included. */
  first: string;
  last: string;
}

const UNITS = ['YEAR', 'MONTH', 'DAY', 'HOUR'];
const EXAMPLES = ['2026', '2026-01', '2026-01-31', '2026-01-31T13'];
const PERIOD = /^(?!0000)(\d{4})(?:-(\d\d)(?:-(\d\d)(?:T(\d\d))?)?)?$/;

function timeSpan(text: string, unit: string, id: string): Span {
  const finest = UNITS.indexOf(unit);
  const [, year, month, day, hour] = PERIOD.exec(text) ?? [];
  const start = new Date(`${year}-${month ?? '01'}-${day ?? '01'}T${hour ?? '00'}:00:00Z`);
  const refusal = `${id} is partitioned by ${unit}, so ${quote(text)}`;
  // Date takes February 30 for a day in March.
  if (!year || Number.isNaN(start.getTime()) || !start.toISOString().startsWith(text)) {
    throw new UserError(
      `${refusal} names no partition. Write a real ${unit.toLowerCase()}, such as ${EXAMPLES[finest]}.`,
    );
  }
  if ([month, day, hour].filter(Boolean).length > finest) {
    throw new UserError(
      `${refusal} is only a part of a partition. Write ${text.slice(0, EXAMPLES[finest]!.length)}.`,
    );
  }
  const next = new Date(start);
  if (hour) next.setUTCHours(start.getUTCHours() + 1);
  else if (day) next.setUTCDate(start.getUTCDate() + 1);
  else next.setUTCMonth(start.getUTCMonth() + (month ? 1 : 12));
  return [BigInt(start.getTime()) * 1000n, BigInt(next.getTime()) * 1000n - 1n];
}

function rangeSpan(text: string, range: NonNullable<Table['rangePartitioning']>, id: string): Span {
  const [start, end, interval] = [BigInt(range.start), BigInt(range.end), BigInt(range.interval)];
  if (!/^-?\d+$/.test(text) || BigInt(text) < start || BigInt(text) >= end) {
    throw new UserError(
      `${id} is partitioned by ranges of ${range.field}, so ${quote(text)} names no partition. Write a whole number from ${start} to ${end - 1n}.`,
    );
  }
  const first = BigInt(text) - ((BigInt(text) - start) % interval);
  return [first, (first + interval < end ? first + interval : end) - 1n];
}

function literalOf(value: bigint, type: string): string {
  if (type === 'INTEGER') return String(value);
  const fraction = ((value % 1_000_000n) + 1_000_000n) % 1_000_000n;
  const iso = new Date(Number((value - fraction) / 1000n)).toISOString();
  if (type === 'DATE') return `'${iso.slice(0, 10)}'`;
  const time = `${iso.slice(11, 19)}${fraction ? `.${fraction}` : ''}`;
  return `'${iso.slice(0, 10)} ${time}${type === 'TIMESTAMP' ? '+00' : ''}'`;
}

/** Undefined for a read of all partitions. */
export function partitionBounds({
  name,
  table,
  partitions,
}: TableRead): PartitionBounds | undefined {
  if (!partitions) return undefined;
  const id = tableId(name);
  const { timePartitioning: time, rangePartitioning: range } = table;
  if (!time && !range) {
    throw new UserError(
      `${id} is not partitioned, so it has no partition ${quote(partitions.from)}. Read the whole table, and filter its rows.`,
    );
  }
  const spanOf = (text: string): Span =>
    range ? rangeSpan(text, range, id) : timeSpan(text, time!.type, id);
  const [[first], [, last]] = [spanOf(partitions.from), spanOf(partitions.to)];
  if (first > last) {
    throw new UserError(
      `The partitions of ${id} from ${partitions.from} to ${partitions.to} end before they start. Name the lower one first.`,
    );
  }
  const column = findColumn(table.fields, (range ?? time)!.field ?? '');
  const type = column?.type ?? 'TIMESTAMP';
  return { column, first: literalOf(first, type), last: literalOf(last, type) };
}

/** The same choice, for rows in memory that have the forms in which a pipeline reads them. */
export function isInPartitions(read: TableRead): (row: Record<string, unknown>) => boolean {
  const bounds = partitionBounds(read);
  // Such rows have no ingestion time, so all count.
  if (!bounds?.column) return () => true;
  const { name, type } = bounds.column;
  const comparable = (text: string): bigint | string =>
    type === 'INTEGER' ? BigInt(text) : text.replace(' ', 'T').replace(/'|\+00|Z/g, '');
  const [first, last] = [comparable(bounds.first), comparable(bounds.last)];
  return ({ [name]: value }) =>
    value !== null && comparable(String(value)) >= first && comparable(String(value)) <= last;
}
