// `npm run bench [GROUP...]` times whole processes side by side, and prints the ratios.
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { againstDuckDb } from './address-duckdb';
import { againstPython, atScale, atStart, onFlink, withSmallFiles } from './address-runs';
import { catalogBenchmarks } from './catalogs';
import { csvBenchmarks } from './csv';
import { dailyLoadBenchmarks } from './daily-loads';
import { jsonBenchmarks } from './json';
import type { Result } from './measure';
import { revenueBenchmarks } from './revenue';
import { siteBenchmarks } from './site';
import { viewBenchmarks } from './views';

const GROUPS: Record<string, (folder: string) => Result[] | Promise<Result[]>> = {
  python: againstPython,
  duckdb: againstDuckDb,
  csv: csvBenchmarks,
  json: jsonBenchmarks,
  scale: atScale,
  start: atStart,
  files: withSmallFiles,
  flink: onFlink,
  revenue: revenueBenchmarks,
  daily: dailyLoadBenchmarks,
  catalog: catalogBenchmarks,
  views: viewBenchmarks,
  site: siteBenchmarks,
};

function tableRow({ measure, figures, ratio, target }: Result): string {
  const verdict =
    target && `at most ${target.atMost}: ${ratio <= target.atMost ? 'met' : 'MISSED'}`;
  return `| ${measure} | ${figures} | ${ratio.toFixed(2)} | ${verdict ?? ''} |`;
}

async function main(names: string[]): Promise<void> {
  const unknown = names.find((name) => !Object.hasOwn(GROUPS, name));
  if (unknown)
    throw new Error(`There is no group ${unknown}. Choose from ${Object.keys(GROUPS).join(', ')}.`);
  console.log(`${availableParallelism()} cores of ${cpus()[0]?.model}, Node ${process.version}\n`);
  console.log('| Measure | Figures | Ratio | Target |\n| --- | --- | --- | --- |');
  const folder = mkdtempSync(join(tmpdir(), 'headrace-bench-'));
  try {
    for (const name of names.length ? names : Object.keys(GROUPS)) {
      for (const result of await GROUPS[name]!(folder)) console.log(tableRow(result));
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

main(process.argv.slice(2)).catch((error: Error) => {
  console.error(error.message);
  process.exitCode = 1;
});
