import { expect, it } from 'vitest';
import { commit, git, repository, scratch, writeFiles } from '@headrace/test-support';
import { Catalog } from '../check/catalog';
import { diffWithBase } from './compare-with-base';
import { withNamesSince } from './earlier-versions';

const col = (name: string, was?: unknown, type = 'STRING') => ({ name, type, was });

/** Commits each version of a table. The first has the tag `base`. */
function history(first: object[], ...later: object[][]) {
  const folder = `${repository({ 'schemas/tables/d/t.json': first })}/schemas`;
  git(folder, 'tag', 'base');
  for (const version of later) commit(folder, { 'tables/d/t.json': version });
  return folder;
}
const composed = (folder: string) =>
  withNamesSince('base', folder, [new Catalog(folder).table('d.t')])[0].fields.map(
    ({ was }) => was,
  );

it('composes what several merges declared', () => {
  const folder = history(
    [col('a', undefined, 'INTEGER'), col('x')],
    [col('b', { name: 'a', type: 'INTEGER' }), col('y', 'x')],
    [col('c', 'b'), col('y')],
  );
  expect(composed(folder)).toEqual([
    [{ name: 'b' }, { name: 'a', type: 'INTEGER' }],
    [{ name: 'x' }],
  ]);
});

const table = (columns: string) =>
  columns.split(' ').map((each) => col(...(each.split('<') as [string, string])));
const historyOf = (first: string, ...later: string[]) => history(table(first), ...later.map(table));
const verdicts = (folder: string, base = 'base') =>
  diffWithBase(base, [], folder).map(({ message, approved }) => message + (approved ? ' ✓' : ''));
const approveRemoval = (folder: string, column: string) =>
  writeFiles(folder, {
    'approvals.json': [{ table: 'd.t', rule: 'column-removed', column, reason: 'Gone.' }],
  });

it.each([
  ['a swap by way of a third name', ['a b', 't<a a<b', 'b<t a']],
  ['a swap and then a rename', ['a b', 'a<b b<a', 'a c<b']],
  ['two swaps', ['a b', 'a<b b<a', 'a b', 'a<b b<a']],
  ['a `was` that is corrected', ['a b', 'c<a b', 'a c<b']],
])('stops at %s, and names the commit to deploy first', (_, versions) => {
  const folder = historyOf(...versions);
  const base = git(folder, 'rev-parse', 'base').slice(0, 12);
  expect(() => composed(folder)).toThrow(new RegExp(`deploy commit (?!${base})[0-9a-f]{12} first`));
  expect(diffWithBase('base', [], folder)).toMatchObject([{ rule: 'migration-refused' }]);
});

it('stops at two casts that one would not equal', () => {
  const folder = history(
    [col('a', undefined, 'BOOLEAN')],
    [col('a', { type: 'BOOLEAN' }, 'INTEGER')],
    [col('a', { type: 'INTEGER' })],
  );
  expect(() => composed(folder)).toThrow('wrong values to "a"');
});

it('drops a column whose `was` is withdrawn, if that is approved', () => {
  const folder = historyOf('fax', 'email<fax', 'email');
  approveRemoval(folder, 'fax');
  expect(composed(folder)).toEqual([undefined]);
  expect(verdicts(folder)).toEqual([
    'Column "fax" is removed. ✓',
    'Column "email" is added as STRING.',
  ]);
});

it('keeps a column that went and is back, unless its removal is approved', () => {
  const folder = historyOf('k a', 'k', 'k a');
  expect(composed(folder)).toEqual([undefined, undefined]);
  approveRemoval(folder, 'a');
  expect(() => composed(folder)).toThrow('take out the approval');
});

it.each([false, true])('follows a merged branch, beside a swap on main: %s', (swaps) => {
  const folder = historyOf('a k x y');
  const change = (columns: string) => commit(folder, { 'tables/d/t.json': table(columns) });
  const rest = swaps ? 'k x<y y<x' : 'k x y';
  if (swaps) change(`a ${rest}`);
  git(folder, 'tag', 'before');
  git(folder, 'checkout', '-qb', 'feature', 'base');
  change('b<a k x y');
  change('c<b a k x y');
  git(folder, 'checkout', '-q', '-');
  git(folder, 'merge', '-q', '--no-ff', '--no-commit', '--strategy=ours', 'feature');
  change(`c<b a ${rest}`);
  expect(composed(folder)[0]).toEqual([{ name: 'b' }, { name: 'a' }]);
  expect(verdicts(folder, 'before')).toEqual([
    'Column "a" is renamed to "c".',
    'Column "a" is added as STRING.',
  ]);
  expect(diffWithBase('before', [], folder)[0].instead).toContain('squashed');
});

it('lets the verdict on several merges follow a column, and prints its whole `was`', () => {
  const folder = history([col('a')], [col('b', 'a')], [col('c', 'b')]);
  expect(diffWithBase('base', [], folder)).toMatchObject([
    {
      effect: 'migrates',
      message: 'Column "a" is renamed to "c".',
      instead: expect.stringContaining('"was": [{ "name": "b" }, { "name": "a" }]'),
    },
  ]);
});

it('does not take a version that a partial clone lacks for one that is not there', () => {
  const [origin, clone] = [historyOf('a', 'b<a', 'c<b'), scratch()];
  git(origin, 'config', 'uploadpack.allowFilter', 'true');
  git(clone, 'clone', '--filter=blob:none', `file://${origin}/..`, '.');
  expect(() => composed(`${clone}/schemas`)).toThrow('clone without a filter');
  expect(() => verdicts(`${clone}/schemas`)).toThrow('clone without a filter');
});
