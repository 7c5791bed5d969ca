import { existsSync, readdirSync } from 'node:fs';
import { expect, it, vi } from 'vitest';
import { headrace, queryRows, scratch, startHeadrace } from '@headrace/test-support';

const COLUMNS = [
  { name: 'id', type: 'INTEGER' },
  { name: 'text', type: 'STRING' },
];
const rows = (length: number, text: string) =>
  `id,text\n${Array.from({ length }, (_, id) => `${id},${text}\n`).join('')}`;
const load = (file: string, ...flags: string[]) => [
  ...['run', 'csv-load', '--table', 'd.t', '--input-csv', file, ...flags],
];
const TEXTS = 'SELECT text, count(*) AS n FROM d.t GROUP BY text ORDER BY text';

it('runs that reach for the same files at once load each once', async () => {
  const cwd = scratch({
    'schemas/tables/d/t.json': COLUMNS,
    'a.csv': rows(9, 'a'),
    'b.csv': rows(5, 'b'),
  });
  const daily = load('*.csv', '--write', 'append', '--new-files-only');
  const outcomes = await Promise.all([1, 2, 3].map(() => headrace(daily, { cwd })));
  expect(outcomes.map(({ status }) => status)).toContain(0);
  for (const { stderr } of outcomes) expect(stderr).toMatch(/^$|Another run has just|in use by/);
  expect(await queryRows(cwd, TEXTS)).toEqual([
    { text: 'a', n: 9 },
    { text: 'b', n: 5 },
  ]);
  expect((await headrace(load('b.csv', '--write', 'append'), { cwd })).stderr).toMatch(
    /^warning: d.t has taken the content of b.csv before, so appending it repeats its rows/,
  );
});

it('a merge that is killed in its commit leaves old rows or new, and the same command finishes it', async () => {
  const cwd = scratch({
    'schemas/tables/d/t.json': {
      fields: COLUMNS,
      tableConstraints: { primaryKey: { columns: ['id'] } },
    },
    old: rows(1000, 'old'),
    new: rows(300_000, 'new'),
  });
  await headrace(load('old'), { cwd });
  const daily = load('new', '--write', 'merge', '--new-files-only');
  const staging = `${cwd}/.headrace/warehouse.duckdb.staging`;
  const { child, outcome } = startHeadrace(daily, { cwd });
  const isCommitting = () =>
    readdirSync(staging).some((run) => existsSync(`${staging}/${run}/commit`));
  await vi.waitUntil(() => child.exitCode !== null || isCommitting(), {
    timeout: 100_000,
    interval: 1,
  });
  child.kill('SIGKILL');
  await outcome;

  const whole = [{ text: 'new', n: 300_000 }];
  expect([[{ text: 'old', n: 1000 }], whole]).toContainEqual(await queryRows(cwd, TEXTS));
  expect((await headrace(daily, { cwd })).status).toBe(0);
  expect(await queryRows(cwd, TEXTS)).toEqual(whole);
  expect(await queryRows(cwd, 'SELECT name FROM _headrace.files ORDER BY loaded')).toEqual([
    { name: 'old' },
    { name: 'new' },
  ]);
});
