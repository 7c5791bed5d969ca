import { execFileSync } from 'node:child_process';
import { chmodSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, it, vi } from 'vitest';
import { commit, git, repository, scratch, writeFiles } from '@headrace/test-support';
import { diffWithBase } from './compare-with-base';
import { tableHistories } from './table-histories';

const FILE = 'schemas/tables/shop/orders.json';
const columns = (...names: string[]) => names.map((name) => ({ name, type: 'STRING' }));
const historyIn = (cwd: string, limits = {}, id = 'shop.orders') =>
  tableHistories(join(cwd, 'schemas'), [id], limits).byTable.get(id);
const rulesIn = (cwd: string, limits = {}) =>
  historyIn(cwd, limits)?.revisions.map(({ changes }) => changes.map(({ rule }) => rule));

function grown(): string {
  const cwd = repository({ [FILE]: columns('a') });
  commit(cwd, { [FILE]: columns('a', 'b') });
  commit(cwd, { [FILE]: columns('a', 'b', 'c', 'd') });
  return cwd;
}

afterEach(() => void vi.unstubAllEnvs());

it('says what schema diff said of each commit, with its approvals and its dataset', () => {
  const cwd = repository({ [FILE]: columns('a', 'b', 'c') });
  const head = commit(cwd, {
    [FILE]: [{ name: 'id', type: 'STRING', was: { name: 'a' } }, ...columns('b', 'd')],
    'schemas/datasets/shop.json': { defaultCollation: 'und:ci' },
    'schemas/approvals.json': [
      { table: 'shop.orders', rule: 'column-removed', column: 'c', reason: 'Nothing reads it.' },
    ],
  });
  const said = diffWithBase('HEAD^', [join(cwd, 'schemas')])
    .filter(({ table }) => table === 'shop.orders')
    .map(({ column, rule, effect, message }) => ({ column, rule, effect, message }));
  expect(said.map(({ rule }) => rule)).toContain('column-removed');
  const added = { rule: 'table-added', message: 'The table is added.' };
  expect(historyIn(cwd)).toMatchObject({
    notes: [],
    revisions: [
      { commit: head, author: 'Test', subject: 'Change', changes: said },
      { changes: [added] },
    ],
  });
});

it('gives a merge all that its branch did, and no address', () => {
  const cwd = repository({ [FILE]: columns('a') });
  git(cwd, 'switch', '--create', 'side');
  commit(cwd, { [FILE]: columns('a', 'b') });
  commit(cwd, { [FILE]: columns('a', 'b', 'c') });
  git(cwd, 'switch', 'main');
  git(cwd, 'config', 'log.diffMerges', 'combined');
  git(cwd, '-c', 'user.name=ann@example.com', 'merge', '--no-ff', '--message', ':1 <b>', 'side');
  expect(rulesIn(cwd)).toEqual([['column-added', 'column-added'], ['table-added']]);
  expect(historyIn(cwd)?.revisions[0]).toMatchObject({ author: 'ann', subject: ':1 <b>' });
  expect(JSON.stringify(historyIn(cwd))).not.toContain('example.com');
});

it('reads past faulty, deleted and reformatted versions', () => {
  const cwd = repository({ [FILE]: columns('a') });
  rmSync(join(cwd, FILE));
  commit(cwd);
  commit(cwd, { [FILE]: columns('a') });
  commit(cwd, { [FILE]: '[{"name": "a", "type": "STRING"' });
  commit(cwd, { [FILE]: columns('a') });
  commit(cwd, { [FILE]: JSON.stringify(columns('a')) });
  writeFiles(cwd, { [FILE]: columns('a', 'b') });
  expect(rulesIn(cwd)?.flat()).toEqual([
    ...['faulty-file-mended', 'invalid-file', 'table-added', 'table-removed', 'table-added'],
  ]);
  expect(historyIn(cwd)?.revisions[0]?.note).toBe('No schema changes.');
  expect(historyIn(cwd)?.revisions[1]?.note).toContain('more may have changed');
  expect(historyIn(cwd)?.notes).toEqual(['The file has changes that are not committed.']);
});

it('says something of every commit, whatever the file once held', () => {
  const cwd = repository({ [FILE]: columns('a') });
  const view = { type: 'VIEW', view: { query: 'SELECT 1 AS a', useLegacySql: false } };
  for (const odd of ['', 'null', Buffer.from([0xff, 0, 0x80]), { x: columns('a') }, view]) {
    commit(cwd, { [FILE]: odd });
    commit(cwd, { [FILE]: columns('a') });
  }
  expect(rulesIn(cwd)?.map((rules) => rules.length > 0)).toEqual(Array(11).fill(true));
  expect(JSON.stringify(historyIn(cwd))).not.toContain(cwd);
});

it('finds a table with any name, in a catalog below the root', () => {
  const file = 'da ta/schemas/tables/shop/注文 2.json';
  const cwd = repository({ [file]: columns('a') });
  commit(cwd, { [file]: columns('a', 'b') });
  expect(historyIn(join(cwd, 'da ta'), {}, 'shop.注文 2')?.revisions).toMatchObject([
    { changes: [{ rule: 'column-added', column: 'b' }] },
    { changes: [{ rule: 'table-added' }] },
  ]);
});

it('says where each limit ends the list', () => {
  const cwd = grown();
  expect(historyIn(cwd, { revisions: 2 })?.notes).toEqual(['The list stops after 2 commits.']);
  expect(historyIn(cwd, { bytes: 1, changes: 1 })).toMatchObject({
    notes: ['The list stops after 1 commit.'],
    revisions: [{ changes: [{ column: 'c' }], note: 'And 1 more change.' }],
  });
  expect(historyIn(cwd, { commits: 2 })).toMatchObject({
    notes: ['Only the last 2 commits that changed a table were searched.'],
    revisions: { length: 2 },
  });
});

it('does not take the end of a shallow clone for the start of a table', () => {
  const [origin, cwd] = [grown(), scratch()];
  git(cwd, 'clone', '--depth=2', `file://${origin}`, '.');
  expect(rulesIn(cwd)).toEqual([['column-added', 'column-added']]);
  expect(historyIn(cwd)?.notes).toEqual(['The clone is shallow, so older changes are unknown.']);
});

it('says that a partial clone lacks the old versions', () => {
  const [origin, cwd] = [grown(), scratch()];
  git(origin, 'config', 'uploadpack.allowFilter', 'true');
  git(cwd, 'clone', '--filter=blob:none', `file://${origin}`, '.');
  expect(JSON.stringify(historyIn(cwd))).toMatch(/lacks them|cannot be compared/);
});

it('works without a repository, a commit or git', () => {
  const cwd = scratch({ [FILE]: columns('a') });
  const none = { revisions: [], notes: [expect.stringContaining('not in a git repository')] };
  expect(historyIn(cwd)).toEqual(none);
  git(cwd, 'init');
  expect(historyIn(cwd)?.notes).toEqual(['The repository has no commit yet.']);
  vi.stubEnv('PATH', '');
  expect(historyIn(cwd)).toEqual(none);
});

it('runs git eight times, whatever the tables and commits', () => {
  const names = ['t1', 't2', 't3', 't4'];
  const files = (...fields: string[]) =>
    Object.fromEntries(names.map((name) => [`tables/shop/${name}.json`, columns(...fields)]));
  const cwd = repository(files('a'));
  for (const name of names) commit(cwd, files('a', name));
  const real = execFileSync('sh', ['-c', 'command -v git'], { encoding: 'utf8' }).trim();
  const bin = scratch({ git: `#!/bin/sh\necho >> "$0.log"\nexec '${real}' "$@"\n` });
  chmodSync(join(bin, 'git'), 0o755);
  vi.stubEnv('PATH', `${bin}:${process.env['PATH']}`);
  const { byTable } = tableHistories(
    cwd,
    names.map((name) => `shop.${name}`),
  );
  expect([...byTable.values()].map(({ revisions }) => revisions.length)).toEqual([5, 5, 5, 5]);
  expect(readFileSync(join(bin, 'git.log'), 'utf8')).toHaveLength(8);
});
