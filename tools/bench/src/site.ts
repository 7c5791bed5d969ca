import { readdirSync, readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { figure } from '@headrace/base';
import { gitIn, writeCatalog } from './catalogs';
import { HEADRACE, type Result, sideBySide, timeOnce, timesAsLong } from './measure';
import { PeakMemory } from './peak-memory';

const SIZE = 1000;
const COLUMNS = 500;
const LIGHT_PAGE_KB = 250;

/** A repository in which a second commit gives every table its last column. */
function withHistory(folder: string, tables: number): string {
  const git = gitIn(folder);
  const catalog = join(folder, 'schemas');
  for (const columns of [COLUMNS - 1, COLUMNS]) {
    writeCatalog(catalog, tables, columns);
    git('init', '--quiet');
    git('add', '--all');
    git('commit', '--quiet', '--message', `Give each table ${columns} columns`);
  }
  return catalog;
}

const filesIn = (folder: string): string[] =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => join(parentPath, name));

const kilobytes = (files: string[]): number =>
  files.reduce((sum, file) => sum + statSync(file).size, 0) / 1000;

/** A page, with the styles and scripts that it names. */
function loadedBy(page: string): string[] {
  const tags = readFileSync(page, 'utf8').matchAll(
    /<(?:script|link)\b[^>]*"([^":]+\.(?:js|css))"/g,
  );
  return [page, ...[...tags].map(([, path]) => join(dirname(page), path!))];
}

const heaviestPage = (site: string): number =>
  Math.max(
    ...filesIn(site).flatMap((file) => (file.endsWith('.html') ? kilobytes(loadedBy(file)) : [])),
  );

function weighed(
  measure: string,
  unit: string,
  weight: number,
  against: number,
  target?: Result['target'],
): Result {
  const figures = [weight, against].map((each) => `${figure(Math.round(each))} ${unit}`);
  return { measure, figures: figures.join(' against '), ratio: weight / against, target };
}

export function siteBenchmarks(folder: string): Result[] {
  const prepare = (tables: number): { catalog: string; out: string; peak: PeakMemory } => ({
    catalog: withHistory(join(folder, `site-${tables}`), tables),
    out: join(folder, `site-${tables}-out`),
    peak: new PeakMemory(folder),
  });
  const [large, small] = [prepare(SIZE), prepare(SIZE / 10)];
  const build = ({ catalog, out, peak }: typeof large): number =>
    peak.during((env) =>
      timeOnce([...HEADRACE, 'docs', '--no-warehouse', '--schemas', catalog, '--out', out], env),
    );
  const [many, few, check] = sideBySide(
    1,
    () => build(large),
    () => build(small),
    () => timeOnce([...HEADRACE, 'schema', 'check', '--schemas', large.catalog]),
  );
  const index = ({ out }: typeof large): number =>
    kilobytes(filesIn(out).filter((file) => file.endsWith('.js') && file !== join(out, 'site.js')));
  const [all, tenth] = [SIZE, SIZE / 10].map(figure);
  const measure = `docs: ${all} tables of ${COLUMNS} columns, each changed once,`;
  const page = heaviestPage(large.out);
  return [
    timesAsLong(`${measure} against ${tenth}`, many, few, { atMost: 10 }),
    timesAsLong(`${measure} against a minute`, many, 60, { atMost: 1 }),
    timesAsLong(`${measure} against schema check`, many, check),
    weighed(
      `docs: peak memory, ${all} tables against ${tenth}`,
      'MB',
      large.peak.megabytes,
      small.peak.megabytes,
    ),
    weighed(
      `The heaviest page with its styles and script, against ${LIGHT_PAGE_KB} kB`,
      'kB',
      page,
      LIGHT_PAGE_KB,
      { atMost: 1 },
    ),
    weighed(
      `The search index, which only a search loads: ${all} tables against ${tenth}`,
      'kB',
      index(large),
      index(small),
    ),
  ];
}
