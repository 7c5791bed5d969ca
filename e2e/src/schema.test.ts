import { rmSync, symlinkSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import {
  commit,
  git,
  headrace,
  repository,
  scratch,
  workspaceRoot,
  writeFiles,
} from '@headrace/test-support';

const T = 'schemas/tables/d/t.json';
const [id, note] = [
  { name: 'id', type: 'INT64' },
  { name: 'note', type: 'STRING' },
];
const APPROVAL = { table: 'd.t', rule: 'column-removed', column: 'note', reason: 'Unused.' };

it('schema check finds no error in the project’s own catalog', async () => {
  expect(await headrace(['schema', 'check'], { cwd: workspaceRoot })).toMatchObject({
    status: 0,
    stdout: expect.stringContaining(': 0 errors'),
  });
});

it('schema check exits 1 on an error, and 0 on a warning', async () => {
  const cwd = scratch({ [T]: [{ ...id, type: 'DECIMAL' }], 'bad.json': '[{]' });
  const check = (...paths: string[]) =>
    headrace(['schema', 'check', '--format=json', ...paths], { cwd });
  const { status, stdout } = await check();
  expect([status, JSON.parse(stdout).findings]).toMatchObject([
    0,
    [{ rule: 'non-canonical', severity: 'warning', file: T, line: 4, column: 13 }],
  ]);
  expect((await check('bad.json')).status).toBe(1);
  expect(await check('none')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('no file or folder none'),
  });
});

it('lets a pipeline keep a parameter of its own that is named like a later flag', async () => {
  const parameters = {
    input: { type: 'csv', help: 'The file.' },
    'no-quotes': { type: 'text', help: 'Authors not to quote.' },
  };
  const cwd = scratch({ 'schemas/pipelines/own.json': { description: 'Own.', parameters } });
  expect(await headrace(['schema', 'check'], { cwd })).toMatchObject({ status: 0 });
});

describe('schema diff --base', () => {
  async function diff(cwd: string, ...args: string[]) {
    const { status, stdout, stderr } = await headrace(
      ['schema', 'diff', '--format=json', '--base', ...args],
      { cwd },
    );
    return [status, stdout ? JSON.parse(stdout).changes : stderr];
  }

  it('compares the working tree with the merge base, and leaves it alone', async () => {
    const cwd = repository({ [T]: [id, note] });
    git(cwd, 'branch', 'topic');
    commit(cwd, { 'schemas/tables/d/later.json': [id] });
    git(cwd, 'switch', 'topic');
    writeFiles(cwd, { [T]: [id] });
    const change = { table: 'd.t', column: 'note', rule: 'column-removed', effect: 'drops-data' };
    expect(await diff(cwd, 'main')).toMatchObject([1, [{ ...change, approved: false }]]);
    expect(git(cwd, 'status', '--short')).toBe(`M ${T}`);

    writeFiles(cwd, { 'schemas/approvals.json': [APPROVAL] });
    expect(await diff(`${cwd}/schemas/tables`, 'main', 'd/t.json')).toMatchObject([
      0,
      [{ ...change, approved: true }],
    ]);
  });

  it('follows a catalog that moved, and links to folders', async () => {
    const cwd = repository({
      'shared/t.json': [id, note],
      'infra/schemas/tables/other/t.json': [id, note],
    });
    symlinkSync('../../../shared', `${cwd}/infra/schemas/tables/d`);
    commit(cwd);
    git(cwd, 'mv', 'infra', 'db');
    writeFiles(cwd, { 'shared/t.json': [id], 'db/schemas/tables/other/t.json': [id] });
    const dropped = ['d.t', 'other.t'].map((table) => ({ table, rule: 'column-removed' }));
    expect(await diff(`${cwd}/db`, 'main')).toMatchObject([1, dropped]);
  });

  it('judges a dataset by its tables, even when only its file is named', async () => {
    const cwd = repository({ [T]: [id] });
    writeFiles(cwd, { 'schemas/datasets/d.json': { location: 'US' } });
    expect(await diff(cwd, 'main', 'schemas/datasets/d.json')).toMatchObject([
      1,
      [{ rule: 'dataset-relocated' }],
    ]);
  });

  it('sees the whole catalog being deleted', async () => {
    const cwd = repository({ [T]: [id] });
    rmSync(`${cwd}/schemas`, { recursive: true });
    expect(await diff(cwd, 'main')).toMatchObject([1, [{ rule: 'table-removed' }]]);
  });

  it('works in a plain Terraform repository, with UTF-16 in the base', async () => {
    const cwd = repository({
      'bq/ördérs.json': Buffer.from(`\ufeff${JSON.stringify([id, note])}`, 'utf16le'),
    });
    writeFiles(cwd, { 'bq/ördérs.json': [id] });
    expect(await diff(cwd, 'main', 'bq')).toMatchObject([
      1,
      [{ table: 'ördérs', rule: 'column-removed' }],
    ]);
  });

  it('says how to get a base that a shallow clone lacks', async () => {
    const origin = repository({ [T]: [id, note] });
    git(origin, 'switch', '--create', 'topic');
    commit(origin, { [T]: [id] });
    const cwd = scratch();
    git(cwd, 'clone', '--depth=1', '--no-single-branch', `file://${origin}`, '.');
    expect(await diff(cwd, 'origin/main')).toEqual([
      1,
      expect.stringContaining('git fetch --unshallow'),
    ]);
    expect(await diff(cwd, 'origin/other')).toEqual([
      1,
      expect.stringContaining('git fetch origin other'),
    ]);
  });
});
