import { availableParallelism } from 'node:os';
import type { Load } from '../warehouse/warehouse';

/** Keeping the order of the input takes a second pass, which only a small load does not notice. */
const MOST_ORDERED_ROWS = 100_000;

/** Left alone, DuckDB keeps all that it has written in memory. Each of its threads needs a share. */
export const MEMORY_LIMIT = `SET memory_limit = '128MB'; SET threads = ${Math.min(availableParallelism(), 4)}`;

export function loadSettings(loads: readonly Load[]): string {
  const isSmall = loads.every(({ rows }) => rows <= MOST_ORDERED_ROWS);
  // Trying every compression on each text column takes a third of a load, and FSST nearly always wins.
  return `SET preserve_insertion_order = ${isSmall}; SET force_compression = 'fsst'`;
}
