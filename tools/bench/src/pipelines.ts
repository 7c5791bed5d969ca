import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ABBREVIATIONS, writePairs } from './address-pairs';
import { HEADRACE, type Result, sideBySide, timeOnce, timesAsLong } from './measure';
import { assertSameRows, bareStart, duckDbStatement, pythonBaseline, sqlText } from './peers';

const MILLION = 1_000_000;
const RESULTS = 'FROM ours.address_match.results';
const COLUMNS = ['source_address', 'source_city', 'target_address', 'target_city'];

/** The files of one benchmark run. Each timed process starts with no warehouse. */
class Bench {
  readonly files: { ours: string; theirs: string };
  readonly abbreviations: string;

  constructor(readonly folder: string) {
    this.files = { ours: join(folder, 'ours.duckdb'), theirs: join(folder, 'theirs.duckdb') };
    this.abbreviations = join(folder, 'abbreviations.txt');
    writeFileSync(this.abbreviations, ABBREVIATIONS);
  }

  pairs(rows: number): string {
    const path = join(this.folder, `pairs-${rows}.csv`);
    return existsSync(path) ? path : writePairs(path, rows);
  }

  run(args: string[], warehouse = this.files.ours, env?: Record<string, string>): number {
    rmSync(warehouse, { force: true });
    return timeOnce([...HEADRACE, 'run', ...args, '--warehouse', warehouse], env);
  }

  addressMatch(input: string, ...flags: string[]): string[] {
    return ['address-match', '--input-csv', input, '--abbreviations', this.abbreviations, ...flags];
  }

  duckDb(sql: string): number {
    rmSync(this.files.theirs, { force: true });
    return timeOnce(duckDbStatement(this.files.theirs, sql));
  }
}

const readCsv = (path: string): string =>
  `read_csv(${sqlText(path)}, delim = ';', header = true, all_varchar = true, ignore_errors = true)`;

export async function againstPython(folder: string): Promise<Result[]> {
  const bench = new Bench(folder);
  const [python, large, small, output] = [
    await pythonBaseline(),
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

  const [ourRate, theirRate] = [MILLION / ours, 100_000 / theirs];
  const figures = [ourRate, theirRate]
    .map((rate) => Math.round(rate).toLocaleString('en-US'))
    .join(' against ');
  return [
    {
      measure: 'Rows a second at 1M, against Beam Python at 100,000',
      figures,
      ratio: ourRate / theirRate,
      target: { atLeast: 100 },
    },
  ];
}

export async function againstDuckDb(folder: string): Promise<Result[]> {
  const bench = new Bench(folder);
  const input = bench.pairs(MILLION);
  const statement = `CREATE TABLE results AS SELECT *,
    jaro_winkler_similarity(source_address, target_address) AS address_similarity,
    jaro_winkler_similarity(source_city, target_city) AS city_similarity
    FROM (SELECT ${COLUMNS.map((name) => `lower(trim(${name})) AS ${name}`).join(', ')} FROM ${readCsv(input)})`;
  const match = sideBySide(
    5,
    () => bench.run(bench.addressMatch(input)),
    () => bench.duckDb(statement),
  );
  // The statement expands no abbreviations, and scores bytes rather than characters.
  const cities = (table: string): string =>
    `SELECT source_city, target_city, if(regexp_full_match(source_city || target_city, '[ -~]*'), round(city_similarity, 9), 0) ${table}`;
  await assertSameRows(bench.files, cities(RESULTS), cities('FROM theirs.results'));

  const schemas = join(folder, 'schemas');
  mkdirSync(join(schemas, 'tables/bench'), { recursive: true });
  writeFileSync(
    join(schemas, 'tables/bench/pairs.json'),
    JSON.stringify(COLUMNS.map((name) => ({ name, type: 'STRING' }))),
  );
  const load = sideBySide(
    3,
    () =>
      bench.run(['csv-load', '--input-csv', input, '--table', 'bench.pairs', '--schemas', schemas]),
    () => bench.duckDb(`CREATE TABLE pairs AS FROM ${readCsv(input)}`),
  );
  await assertSameRows(bench.files, 'FROM ours.bench.pairs', 'FROM theirs.pairs');
  return [
    timesAsLong('1M rows, against one DuckDB statement', ...match, { atMost: 2.5 }),
    timesAsLong('csv-load of 1M rows, against DuckDB’s own load', ...load),
  ];
}

export function atScale(folder: string): Result[] {
  const bench = new Bench(folder);
  const [hook, log] = [join(folder, 'peak.cjs'), join(folder, 'peak.log')];
  writeFileSync(
    hook,
    `process.on('exit', () => require('fs').appendFileSync(${JSON.stringify(log)}, process.resourceUsage().maxRSS + ' '))`,
  );
  const peaks = new Map<number, number>();
  const side = (rows: number): (() => number) => {
    const args = bench.addressMatch(bench.pairs(rows));
    return () => {
      rmSync(log, { force: true });
      const seconds = bench.run(args, undefined, {
        NODE_OPTIONS: `--require ${JSON.stringify(hook)}`,
      });
      const megabytes = readFileSync(log, 'utf8')
        .split(' ')
        .map((kibibytes) => (Number(kibibytes) * 1024) / 1e6);
      peaks.set(rows, Math.max(peaks.get(rows) ?? 0, ...megabytes));
      return seconds;
    };
  };
  const times = sideBySide(3, side(10 * MILLION), side(MILLION));
  const [large, small] = [peaks.get(10 * MILLION)!, peaks.get(MILLION)!];
  return [
    timesAsLong('10M rows against 1M', ...times, { atMost: 11 }),
    {
      measure: 'Peak memory at 10M rows, against 700 MB',
      figures: `${large.toFixed(0)} MB; ${small.toFixed(0)} MB at 1M`,
      ratio: large / 700,
      target: { atMost: 1 },
    },
  ];
}

export function atStart(folder: string): Result[] {
  const bench = new Bench(folder);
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
  const bench = new Bench(folder);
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
  const bench = new Bench(folder);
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
