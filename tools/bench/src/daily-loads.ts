import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { Bench, MILLION } from './bench';
import { HEADRACE, type Result, sideBySide, timeOnce, timesAsLong } from './measure';
import { assertSameRows, sqlText } from './peers';
import { writeLines } from './seeded-data';

const HEADER = 'order_id,customer_id,ordered_on,amount\n';
const DAY_ROWS = 10_000;
const DAY_MS = 86_400_000;

const dayOf = (id: number): string =>
  new Date(Date.UTC(2020, 0, 1) + Math.floor(id / DAY_ROWS) * DAY_MS).toISOString().slice(0, 10);
const order = (id: number, amount: number): string =>
  `${id},C${id % 9973},${dayOf(id)},${amount}.50\n`;

const load = (file: string, write: string): string[] => [
  ...['csv-load', '--table', 'sales.orders', '--max-rejected', '0'],
  ...['--input-csv', file, '--write', write],
];

/** A table with 10,000 orders for each day, and what to write to it. */
function ordersOf(
  parent: string,
  rows: number,
): Record<'merge' | 'partitions', () => number> & { check(write: string): Promise<void> } {
  const folder = mkdtempSync(join(parent, 'orders-'));
  const file = (name: string): string => join(folder, `${name}.csv`);
  const loaded = join(folder, 'loaded.duckdb');
  writeLines(file('all'), HEADER, rows, (id) => order(id, id % 500));
  timeOnce([...HEADRACE, 'run', ...load(file('all'), 'replace'), '--warehouse', loaded]);

  // The merged keys are spread over the whole table, and one in ten is new.
  const spread = (n: number): number => (n % 10 ? (n * rows) / DAY_ROWS : rows + n);
  writeLines(file('merge'), HEADER, DAY_ROWS, (n) => order(spread(n), 999));
  writeLines(file('partitions'), HEADER, DAY_ROWS, (n) => order(rows / 2 + n, 999));
  const bench = new Bench(folder, loaded);
  return {
    merge: () => bench.run(load(file('merge'), 'merge')),
    partitions: () => bench.run(load(file('partitions'), 'partitions')),
    check(write) {
      bench.reset(bench.files.theirs);
      const given = `read_csv(${sqlText(file(write))}, types = {amount: 'DECIMAL(12, 2)'})`;
      return assertSameRows(
        bench.files,
        'FROM ours.sales.orders',
        `(FROM theirs.sales.orders ANTI JOIN ${given} USING (order_id) UNION ALL FROM ${given})`,
      );
    },
  };
}

export async function dailyLoadBenchmarks(folder: string): Promise<Result[]> {
  const tables = [ordersOf(folder, 10 * MILLION), ordersOf(folder, 100_000)] as const;
  const results: Result[] = [];
  for (const [write, doing] of [
    ['merge', 'Merging 10,000 rows into'],
    ['partitions', 'Replacing one day of'],
  ] as const) {
    const times = sideBySide(5, tables[0][write], tables[1][write]);
    for (const table of tables) await table.check(write);
    results.push(timesAsLong(`${doing} 10M rows, against 100,000`, ...times, { atMost: 3 }));
  }
  return results;
}
