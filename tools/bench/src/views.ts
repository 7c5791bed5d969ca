import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { figure } from '@headrace/base';
import { writeCatalog } from './catalogs';
import { HEADRACE, type Result, sideBySide, timeOnce, timesAsLong } from './measure';

const SIZE = 1000;
const COLUMNS = 50;
const LEVELS = 5;

/** A join with totals, or a view over the one before it, in chains of `LEVELS`. */
function query(n: number): string {
  const table = (of: number): string => `set_${of % 10}.table_${of}`;
  if (n % LEVELS > 0)
    return `SELECT v.* REPLACE (v.total + t.column_2 AS total)
FROM reports.view_${n - 1} AS v JOIN ${table(n)} AS t ON t.column_0 = v.name`;
  return `WITH recent AS (SELECT * FROM ${table(n)} WHERE column_3 > DATE '2025-01-01')
SELECT a.column_0 AS name, DATE_TRUNC(a.column_3, MONTH) AS month, SUM(b.column_2) AS total,
  COUNTIF(b.column_5) AS flagged, MAX_BY(a.column_7, a.column_4) AS latest
FROM recent AS a LEFT JOIN ${table(n + 1)} AS b USING (column_1)
GROUP BY name, month`;
}

function withViews(folder: string, size: number): string {
  mkdirSync(join(writeCatalog(folder, size, COLUMNS), 'views/reports'), { recursive: true });
  for (let n = 0; n < size; n++)
    writeFileSync(join(folder, `views/reports/view_${n}.sql`), query(n));
  return folder;
}

export function viewBenchmarks(folder: string): Result[] {
  const check = (catalog: string) => (): number =>
    timeOnce([...HEADRACE, 'schema', 'check', '--schemas', catalog]);
  const [large, small] = [SIZE, SIZE / 10].map((each) =>
    check(withViews(join(folder, `views-${each}`), each)),
  );
  // The first run may fetch the analyser.
  small!();
  const [many, few] = sideBySide(1, large!, small!);

  // With no PATH and an empty cache, the analyser cannot be had, so this fails if it is asked for.
  const plain = writeCatalog(join(folder, 'views-none'), SIZE, COLUMNS);
  const bare = { PATH: '', XDG_CACHE_HOME: join(folder, 'empty-cache') };
  const [atHand, outOfReach] = sideBySide(5, check(plain), () =>
    timeOnce([...HEADRACE, 'schema', 'check', '--schemas', plain], bare),
  );
  const [all, tenth] = [SIZE, SIZE / 10].map(figure);
  const measure = `schema check: ${all} views over ${all} tables`;
  return [
    timesAsLong(`${measure} against ${tenth}`, many, few, { atMost: 10 }),
    timesAsLong(`${measure} against a minute`, many, 60, { atMost: 1 }),
    timesAsLong(
      'schema check without views: the analyser installed against absent',
      atHand,
      outOfReach,
      { atMost: 1.1 },
    ),
  ];
}
