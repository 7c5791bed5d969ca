// Pieces of GoogleSQL that reads and writes share. Names and values stay text in them.
import { everyPartition, identifier, literal } from '@headrace/catalog';
import { ROW } from '../warehouse/export-values';
import type { LiveTable } from './live-table';

export { identifier, literal };

/** A column of the stored row. With no name, its time of ingestion. */
export const columnOf = (name: string | undefined): string =>
  name === undefined ? '_PARTITIONTIME' : `${ROW}.${identifier(name)}`;

/** For a table that insists on a partition filter, one that every row passes. */
export function emptyFilter(live: LiveTable): string | undefined {
  const { timePartitioning: time, rangePartitioning: range } = live;
  if (!live.requirePartitionFilter && !time?.requirePartitionFilter) return undefined;
  return everyPartition(columnOf((range ?? time)?.field), Boolean(range));
}

/** Leaves out the conditions that are not given. None of them may have an OR outside brackets. */
export const allOf = (...conditions: (string | false | undefined)[]): string =>
  conditions.filter(Boolean).join(' AND ') || 'TRUE';
