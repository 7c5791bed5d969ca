import { readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import {
  commit,
  git,
  headrace,
  queryRows,
  repository,
  scratch,
  writeFiles,
} from '@headrace/test-support';

it('makes a catalog in which the next steps work, before its first table and after', async () => {
  const above = scratch({ 'new project/orders.csv': 'id,city\n1,Bonn\n' });
  const cwd = `${above}/new project`;
  const passes = async (line: string) => {
    const { status, stdout, stderr } = await headrace(line.split(' '), { cwd });
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
    return stdout;
  };
  const { stdout } = await headrace(['init', 'new project'], { cwd: above });
  expect(stdout).toMatch(/^new project\/schemas\/approvals.json: written\n[^]*cd "new project"\n/);

  git(cwd, 'init', '--quiet', '--initial-branch', 'main');
  commit(cwd);
  expect(await passes('schema check')).toContain('0 errors, 0 warnings');
  expect(JSON.parse(await passes('schema diff --base main --format json')).changes).toEqual([]);

  await passes('schema infer orders.csv shop.orders');
  await passes('run csv-load --input-csv orders.csv --table shop.orders');
  expect(await queryRows(cwd, 'SELECT * FROM shop.orders')).toEqual([{ id: 1, city: 'Bonn' }]);
  expect(await passes('schema diff --base main')).toContain('shop.orders: safe [table-added]');
  expect(git(cwd, 'status', '--porcelain').trim()).toBe('?? schemas/tables/');
});

it('still refuses a diff of a catalog whose tables it cannot read', async () => {
  const cwd = repository({
    'schemas/approvals.json': [],
    'schemas/orders.yaml': '- name: id\n  type: STRING\n',
  });
  expect(await headrace(['schema', 'diff', '--base', 'main'], { cwd })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('nothing was compared'),
  });
});

it('overwrites nothing, and says what a file that is there lacks', async () => {
  const cwd = scratch();
  await headrace(['init'], { cwd });
  expect((await headrace(['init'], { cwd })).stdout.match(/: left as it is\n/g)).toHaveLength(3);

  const files = {
    'schemas/approvals.json': '[ ]',
    '.gitignore': 'dist',
    '.vscode/settings.json': '// mine\n{}',
  };
  writeFiles(cwd, files);
  expect(await headrace(['init'], { cwd })).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/Add the lines \.headrace\/[^]*"json\.schemas"/),
  });
  for (const [path, text] of Object.entries(files))
    expect(readFileSync(`${cwd}/${path}`, 'utf8')).toBe(text);
});

it('names a file that is in the way', async () => {
  const cwd = scratch({ schemas: 'text' });
  expect(await headrace(['init'], { cwd })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('schemas/tables: a file is in the way'),
  });
  expect(readdirSync(cwd)).toEqual(['schemas']);
});
