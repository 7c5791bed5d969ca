// Pieces of GoogleSQL that reads and writes share. Names and values stay text in them.
import { ROW } from '../warehouse/export-values';
import type { LiveTable } from './live-table';

const escaped = (text: string): string =>
  text
    .replace(/[\\`']/g, '\\$&')
    .replaceAll('\n', '\\n')
    .replaceAll('\r', '\\r');

export const identifier = (name: string): string => `\`${escaped(name)}\``;
export const literal = (text: string): string => `'${escaped(text)}'`;

/** A column of the stored row. With no name, its time of ingestion. */
export const columnOf = (name: string | undefined): string =>
  name === undefined ? '_PARTITIONTIME' : `${ROW}.${identifier(name)}`;

/** For a table that insists on a partition filter, one that every row passes. */
export function emptyFilter(live: LiveTable): string | undefined {
  const { timePartitioning: time, rangePartitioning: range } = live;
  if (!live.requirePartitionFilter && !time?.requirePartitionFilter) return undefined;
  const column = columnOf((range ?? time)?.field);
  const pivot = range ? '0' : "'2000-01-01'";
  return `${column} IS NULL OR ${column} < ${pivot} OR ${column} >= ${pivot}`;
}

/** Leaves out the conditions that are not given. None of them may have an OR outside brackets. */
export const allOf = (...conditions: (string | false | undefined)[]): string =>
  conditions.filter(Boolean).join(' AND ') || 'TRUE';
