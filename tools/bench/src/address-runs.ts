// address-match against Beam Python, and against itself on other inputs and runners.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { AddressBench, RESULTS } from './address-bench';
import { type Bench, MILLION } from './bench';
import { type Result, sideBySide, timeOnce, timesAsFast, timesAsLong } from './measure';
import { PeakMemory, peakWithin } from './peak-memory';
import { assertSameRows, bareStart, pythonBaseline, sqlText } from './peers';

export async function againstPython(folder: string): Promise<Result[]> {
  const bench = new AddressBench(folder);
  const [python, large, small, output] = [
    await pythonBaseline('address_match.py'),
    bench.pairs(MILLION),
    bench.pairs(100_000),
    join(folder, 'python'),
  ];
  const [ours, theirs] = sideBySide(
    3,
    () => bench.run(bench.addressMatch(large)),
    () => timeOnce([...python, small, bench.abbreviations, output]),
  );
  bench.run(bench.addressMatch(small));
  await assertSameRows(
    { ours: bench.files.ours },
    RESULTS,
    `FROM read_json(${sqlText(`${output}-results.jsonl`)})`,
  );
  await assertSameRows(
    { ours: bench.files.ours },
    'SELECT line FROM ours.address_match.errors',
    `SELECT line FROM read_json(${sqlText(`${output}-errors.jsonl`)})`,
  );

  return [
    timesAsFast(
      'Rows a second at 1M, against Beam Python at 100,000',
      MILLION / ours,
      100_000 / theirs,
    ),
  ];
}

export function atScale(folder: string): Result[] {
  const bench = new AddressBench(folder);
  const [large, small] = [new PeakMemory(folder), new PeakMemory(folder)];
  const side = (rows: number, memory: PeakMemory): (() => number) => {
    const args = bench.addressMatch(bench.pairs(rows));
    return () => memory.during((env) => bench.run(args, undefined, env));
  };
  const times = sideBySide(3, side(10 * MILLION, large), side(MILLION, small));
  return [
    timesAsLong('10M rows against 1M', ...times, { atMost: 11 }),
    peakWithin('Peak memory at 10M rows', 700, large, small),
  ];
}

export function atStart(folder: string): Result[] {
  const bench = new AddressBench(folder);
  const args = bench.addressMatch(bench.pairs(100));
  const bare = (): number => {
    rmSync(bench.files.theirs, { force: true });
    return timeOnce(bareStart(bench.files.theirs));
  };
  return [
    timesAsLong(
      '100 rows, against importing the SDK and opening DuckDB',
      ...sideBySide(9, () => bench.run(args), bare),
      { atMost: 1.5 },
    ),
  ];
}

/** Times two ways to run the same input, which must give the same results. */
async function twoWays(
  bench: Bench,
  measure: string,
  rounds: number,
  a: string[],
  b: string[],
): Promise<Result[]> {
  const times = sideBySide(
    rounds,
    () => bench.run(a),
    () => bench.run(b, bench.files.theirs),
  );
  await assertSameRows(bench.files, RESULTS, 'FROM theirs.address_match.results');
  return [timesAsLong(measure, ...times)];
}

export function withSmallFiles(folder: string): Promise<Result[]> {
  const bench = new AddressBench(folder);
  const [header, ...lines] = readFileSync(bench.pairs(MILLION), 'utf8').trimEnd().split('\n');
  mkdirSync(join(folder, 'small'));
  for (let n = 0; n < 1000; n++) {
    writeFileSync(
      join(folder, `small/${n}.csv`),
      [header, ...lines.slice(n * 1000, (n + 1) * 1000)].join('\n'),
    );
  }
  return twoWays(
    bench,
    '1M rows in 1,000 files, against one file',
    3,
    bench.addressMatch(join(folder, 'small/*.csv')),
    bench.addressMatch(bench.pairs(MILLION)),
  );
}

export function onFlink(folder: string): Promise<Result[]> {
  const bench = new AddressBench(folder);
  const withWorkers = (workers: number, rows = MILLION): string[] =>
    bench.addressMatch(bench.pairs(rows), '--runner', 'flink', '--num-workers', `${workers}`);
  // The first run may have to fetch Flink.
  bench.run(withWorkers(1, 100));
  return twoWays(
    bench,
    '1M rows on Flink, two workers against one',
    1,
    withWorkers(2),
    withWorkers(1),
  );
}
