// csv-load against DuckDB's own load, for a narrow table of text and a wide one of mixed types.
import { join } from 'node:path';
import { AddressBench, PAIR_COLUMNS, readPairs } from './address-bench';
import { Bench, MILLION } from './bench';
import { type Result, sideBySide, timesAsLong } from './measure';
import { PeakMemory, peakWithin } from './peak-memory';
import { assertSameRows, sqlText } from './peers';
import { seededRandom, writeLines } from './seeded-data';

const WIDE_ROWS = 40_000;
const EMPTY_SHARE = 0.05;

/** A column's type in a schema file and in DuckDB, and its cell for a number from 0 to 1. */
const KINDS: [field: object, duckDbType: string, cell: (share: number) => string][] = [
  [{ type: 'STRING' }, 'VARCHAR', (share) => `item ${Math.floor(share * 5000)}`],
  [{ type: 'INTEGER' }, 'BIGINT', (share) => `${Math.floor(share * 1e6)}`],
  [{ type: 'FLOAT' }, 'DOUBLE', (share) => share.toFixed(4)],
  [
    { type: 'NUMERIC', precision: '12', scale: '2' },
    'DECIMAL(12, 2)',
    (share) => (share * 1000).toFixed(2),
  ],
  [{ type: 'DATE' }, 'DATE', (share) => `2025-0${1 + Math.floor(share * 9)}-15`],
  [{ type: 'BOOLEAN' }, 'BOOLEAN', (share) => `${share < 0.5}`],
];

const WIDE_COLUMNS = Array.from({ length: 500 }, (_, index) => {
  const [field, duckDbType, cell] = KINDS[index % KINDS.length]!;
  return { name: `column_${index}`, field, duckDbType, cell };
});

function writeWideRows(folder: string, rows: number): string {
  const random = seededRandom(1);
  const header = `${WIDE_COLUMNS.map(({ name }) => name).join()}\n`;
  const line = (): string =>
    `${WIDE_COLUMNS.map(({ cell }) => (random() < EMPTY_SHARE ? '' : cell(random()))).join()}\n`;
  return writeLines(join(folder, `wide-${rows}.csv`), header, rows, line);
}

async function narrowLoad(folder: string): Promise<Result> {
  const bench = new AddressBench(folder);
  const input = bench.pairs(MILLION);
  const fields = PAIR_COLUMNS.map((name) => ({ name, type: 'STRING' }));
  const args = ['csv-load', '--input-csv', input, ...bench.intoTable('pairs', fields)];
  const times = sideBySide(
    7,
    () => bench.run(args),
    () => bench.duckDb(`CREATE TABLE pairs AS FROM ${readPairs(input)}`),
  );
  await assertSameRows(bench.files, 'FROM ours.bench.pairs', 'FROM theirs.pairs');
  return timesAsLong('csv-load of 1M rows, against DuckDB’s own load', ...times, { atMost: 1.8 });
}

async function wideLoad(folder: string): Promise<Result[]> {
  const bench = new Bench(folder);
  const fields = WIDE_COLUMNS.map(({ name, field }) => ({ name, ...field }));
  const flags = bench.intoTable('wide', fields);
  const load = (input: string, memory: PeakMemory): number =>
    memory.during((env) => bench.run(['csv-load', '--input-csv', input, ...flags], undefined, env));

  const input = writeWideRows(folder, WIDE_ROWS);
  const columns = WIDE_COLUMNS.map(({ name, duckDbType }) => `${name}: '${duckDbType}'`);
  const statement = `CREATE TABLE wide AS FROM read_csv(${sqlText(input)}, header = true, auto_detect = false, columns = {${columns.join()}})`;
  const [large, small] = [new PeakMemory(folder), new PeakMemory(folder)];
  const times = sideBySide(
    3,
    () => load(input, small),
    () => bench.duckDb(statement),
  );
  await assertSameRows(bench.files, 'FROM ours.bench.wide', 'FROM theirs.wide');
  load(writeWideRows(folder, 10 * WIDE_ROWS), large);
  return [
    timesAsLong('csv-load of 40,000 rows of 500 columns, against DuckDB’s own load', ...times, {
      atMost: 3,
    }),
    peakWithin('Peak memory at 400,000 rows of 500 columns', 1000, large, small),
  ];
}

export async function csvBenchmarks(folder: string): Promise<Result[]> {
  return [await narrowLoad(folder), ...(await wideLoad(folder))];
}
