import { expect, it } from 'vitest';
import { repository, scratch, writeFiles } from '@headrace/test-support';
import { checkPaths } from '../check/check-files';
import { diffAsText } from '../report/diff-text';
import { diffPaths } from './compare-paths';
import { diffWithBase } from './compare-with-base';

const [a, b] = ['a', 'b'].map((name) => ({ name, type: 'INTEGER' }));
const T = 'schemas/tables/s/t.json';
const rules = (found) => found.map(({ rule }) => rule);
function changed(before, after) {
  const root = repository({ 'other.json': [a], ...before });
  writeFiles(root, after);
  return rules(diffWithBase('main', [root], `${root}/schemas`));
}

it.each(['', '/schemas'])('reports a stray file in a catalog, from ROOT%s', (path) => {
  const root = scratch({ [T]: [a], 'schemas/tables/stray.json': [a] });
  expect(rules(checkPaths([root + path]).findings)).toEqual(['misplaced-file']);
});

it.each([
  ['schema = file("../schemas/tables/s/t.json")', ['spelling-replaces']],
  ['# See ../schemas/tables', []],
])('tells a catalog by infra/main.tf holding %s', (code, expected) => {
  expect(changed({ [T]: [a], 'infra/main.tf': code }, { [T]: [{ ...a, type: 'INT' }] })).toEqual(
    expected,
  );
});

it.each([
  ['bq/z.schema.sql', [a, b], [a], ['column-removed']],
  ['.hid/h.json', [a, b], [a], ['column-removed']],
  ['.terraform/h.json', [a, b], [a], []],
  ['map.json', { id: 'INTEGER', x: 'STRING' }, { id: 'INTEGER' }, ['not-judged']],
  [
    'pipelines/p.json',
    { parameters: [{ name: 'env', type: 'string' }] },
    { parameters: [{ name: 'env', type: 'bool' }] },
    [],
  ],
  [
    't.json',
    { schema: [a, b], clustering: ['b'] },
    { schema: [a], clustering: ['b'] },
    ['clustering-column-removed'],
  ],
])('judges a change to %s', (name, before, after, expected) => {
  expect(changed({ [name]: before }, { [name]: after })).toEqual(expected);
});

it('names the approvals file that two folders read', () => {
  const after = scratch({ 't.json': [a] });
  expect(diffAsText(diffPaths(scratch({ 't.json': [a, b] }), after))).toContain(
    `${after}/approvals.json`,
  );
});

it('follows a change of extension, and approvals under the old name', () => {
  const before = scratch({ 'ev.bq': [a, b] });
  expect(diffPaths(before, scratch({ 'ev.json': [a, b] }))).toEqual([]);
  const approval = { table: 'ev.bq', rule: 'column-removed', column: 'b', reason: 'Unused.' };
  const after = scratch({ 'ev.json': [a], 'approvals.json': [approval] });
  expect(diffPaths(before, after)).toMatchObject([{ rule: 'column-removed', approved: true }]);
});

it.each(['', '/shop'])('counts an approval of shop/orders when comparing ROOT%s', (path) => {
  const approval = { table: 'shop/orders', rule: 'column-removed', column: 'b', reason: 'Unused.' };
  const before = scratch({ 'shop/orders.json': [a, b], 'hr/orders.json': [a] });
  const after = scratch({
    'shop/orders.json': [a],
    'hr/orders.json': [a],
    'shop/approvals.json': [approval],
  });
  expect(diffPaths(before + path, after + path)).toMatchObject([{ approved: true }]);
});

it('words its warnings for a repository with no stack', () => {
  const table = {
    schema: { fields: [{ ...a, type: 'INT' }] },
    tableConstraints: { primaryKey: { columns: ['a'] } },
  };
  expect(checkPaths([scratch({ 't.json': table })]).findings.map(({ message }) => message)).toEqual(
    [
      expect.stringContaining('Given this file directly, not through Headrace’s stack, Terraform'),
      'Headrace does not manage "tableConstraints": it takes effect only if your own Terraform applies it.',
    ],
  );
});
