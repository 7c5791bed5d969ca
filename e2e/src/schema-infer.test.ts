import { existsSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { headrace, queryRows, scratch, writeFiles } from '@headrace/test-support';

it('starts a catalog with a table that takes the file, and never overwrites it', async () => {
  const cwd = scratch({ 'a.tsv': 'Title\tFee €\n"Go\t5\nStop\n' });
  const flags = ['--no-quotes', '--allow-jagged-rows'];
  const infer = () => headrace(['schema', 'infer', 'a.tsv', 'films.fees', ...flags], { cwd });
  expect(await infer()).toEqual({
    status: 0,
    stdout:
      'Read as UTF-8, tab-separated, header on line 1.\n  title  STRING\n  fee    INTEGER\n' +
      'schemas/tables/films/fees.json: written, with 2 columns\n',
    stderr: '',
  });
  await headrace(['run', 'csv-load', '--input-csv=a.tsv', '--table=films.fees', ...flags], { cwd });
  expect(await queryRows(cwd, 'FROM films.fees')).toEqual([
    { title: '"Go', fee: 5 },
    { title: 'Stop', fee: null },
  ]);

  expect((await infer()).stdout).toContain('up to date');
  writeFiles(cwd, { 'schemas/tables/films/fees.json': '[]' });
  expect(await infer()).toMatchObject({ status: 1, stderr: expect.stringContaining('differs') });
  expect(readFileSync(`${cwd}/schemas/tables/films/fees.json`, 'utf8')).toBe('[]');
});

it('writes to the chosen catalog, else to the nearest', async () => {
  const root = scratch({ 'schemas/approvals.json': [], 'in/a.csv': 'n\n1\n' });
  const cwd = `${root}/in`;
  // A variable's name is compared with the catalog's flags, but this catalog does not exist yet.
  const env = { HEADRACE_RUNNER: 'local' };
  await headrace(['schema', 'infer', 'a.csv', 'd.near'], { cwd });
  await headrace(['schema', 'infer', 'a.csv', 'd.chosen', '--schemas=other'], { cwd, env });
  expect(existsSync(`${root}/schemas/tables/d/near.json`)).toBe(true);
  expect(existsSync(`${cwd}/other/tables/d/chosen.json`)).toBe(true);
});
