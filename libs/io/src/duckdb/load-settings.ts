import { availableParallelism } from 'node:os';
import { messageOf } from '@headrace/base';
import type { Field } from '@headrace/catalog';
import type { Definition, Load } from '../warehouse/warehouse';

/** Keeping the order of the input takes a second pass, which only a small load does not notice. */
const MOST_ORDERED_ROWS = 100_000;

// In megabytes. Each of DuckDB's threads holds a few blocks for each column, which it cannot put on disk.
const [SHARED, FOR_A_COLUMN, LEAST_FOR_A_THREAD] = [64, 1, 32];
const MOST_FOR_THREADS = 512;

const storedColumns = (fields: readonly Field[]): number =>
  fields.reduce(
    (total, { mode, fields: members = [] }) =>
      total + 1 + Number(mode === 'REPEATED') + storedColumns(members),
    0,
  );

/** Left alone, DuckDB keeps all that it has written in memory. A wide table gets fewer threads. */
export function memoryLimit(tables: readonly Definition[], cores = availableParallelism()): string {
  const widths = tables.map(({ table }) => storedColumns(table.fields));
  const forAThread = Math.max(LEAST_FOR_A_THREAD, ...widths.map((width) => width * FOR_A_COLUMN));
  const threads = Math.max(1, Math.min(cores, Math.floor(MOST_FOR_THREADS / forAThread)));
  return `SET memory_limit = '${SHARED + threads * forAThread}MB'; SET threads = ${threads}`;
}

/** Tries within the limit, and then without it: very large rows need more. A failed try must leave nothing. */
export function withinMemory<T>(
  tables: readonly Definition[],
  attempt: (limit: string) => Promise<T>,
): Promise<T> {
  return attempt(memoryLimit(tables)).catch((error: unknown) =>
    /Out of Memory/.test(messageOf(error)) ? attempt('') : Promise.reject(error),
  );
}

export function loadSettings(loads: readonly Load[]): string {
  const isSmall = loads.every(({ rows }) => rows <= MOST_ORDERED_ROWS);
  return [
    `SET preserve_insertion_order = ${isSmall}`,
    // Trying every compression on each text column takes a third of a load, and FSST nearly always wins.
    `SET force_compression = 'fsst'`,
    // A shard is read once, so keeping it would only take memory from the rows.
    'SET enable_external_file_cache = false',
  ].join('; ');
}
