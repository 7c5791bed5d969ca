import { rmSync, symlinkSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { commit, git, repository, scratch, writeFiles } from '@headrace/test-support';
import { diffPaths } from './compare-paths';
import { diffWithBase } from './compare-with-base';

type Files = Record<string, unknown>;
const col = (name: string, more = {}) => ({ name, type: 'STRING', ...more });
const [sku, bin, lot] = [col('sku'), col('bin'), col('lot')];
const REQUIRED = { mode: 'REQUIRED' };
const yaml = (...names: string[]) =>
  names.map((name) => `- name: ${name}\n  type: string\n`).join('');

const words = (changes) =>
  changes.map(({ table, rule, column }) => `${table} ${rule} ${column ?? ''}`.trim()).sort();
const ofFolders = (before: Files, after: Files) =>
  words(diffPaths(scratch(before), scratch(after)));

/** The verdicts on two folders, which must be those of `--base` too. */
function verdicts(before: Files, after: Files) {
  const root = repository(before);
  for (const name of Object.keys(before)) rmSync(`${root}/${name}`);
  writeFiles(root, after);
  const found = ofFolders(before, after);
  expect(words(diffWithBase('main', [root], `${root}/schemas`))).toEqual(found);
  return found;
}

/** The two forms differ in how they find files, so `--base` is tried with each name, but not with each content. */
function ofFile(before: unknown, after: unknown, name = 't.json') {
  const [old, latest] = [before, after].map((file) => ({ [name]: file, 'other.json': [sku] }));
  const compare = name === 't.json' ? ofFolders : verdicts;
  return compare(old, latest).map((verdict) => verdict.replace(/^\S+ /, ''));
}

it.each<[string, (columns: object[]) => unknown]>([
  ['t.json.tftpl', (columns) => columns],
  ['t', (columns) => columns],
  ['t.json', (schema) => ({ table_id: 't', schema })],
  ['t.json', (columns) => ({ table: { columns } })],
  ['t.json', (fields) => ({ owner: 'ops', schema: { fields } })],
  ['t.json', (columns) => ({ table_id: 't', schema: JSON.stringify(columns) })],
])('reads %s in the form %s', (name, form) => {
  expect(ofFile(form([sku, bin]), form([sku]), name)).toEqual(['column-removed bin']);
});

it('compares each table of a file, whatever their order', () => {
  const table = (table_id: string, ...schema: object[]) => ({ table_id, schema });
  const before = [table('stock', sku, bin), table('lots', lot), table('bins', bin)];
  expect(
    verdicts({ 'all.json': before }, { 'all.json': [before[1], table('stock', sku)] }),
  ).toEqual(['all#bins table-removed', 'all#stock column-removed bin']);
});

describe('what cannot be judged', () => {
  const hcl = (type: string, label: string) =>
    `resource "a" "b" {\n  schema = jsonencode([{ name = "sku", type = "${type}" }])\n  label = "${label}"\n}`;
  const loop = (list: string) =>
    `[%{ for c in ${list} }{"name": "\${c}", "type": "STRING"},%{ endfor }]`;
  it.each<[string, unknown, unknown, string]>([
    ['t.yaml', yaml('sku', 'bin'), yaml('sku'), 'not-judged'],
    ['t.yml', 'sku: STRING\nbin: INT64', 'sku: STRING', 'not-judged'],
    ['t.tf', hcl('STRING', 'a'), hcl('DATE', 'a'), 'not-judged'],
    ['t.tf', hcl('STRING', 'a'), hcl('STRING', 'b'), 'unmanaged-setting-changed'],
    ['t.tftpl', loop('old'), loop('new'), 'not-judged'],
    ['t.json', { schema: [sku], partition: 'a' }, { schema: [sku], partition: 'b' }, 'not-judged'],
    [
      't.json',
      { schema: [sku], owner: 'a' },
      { schema: [sku], owner: 'b' },
      'unmanaged-setting-changed',
    ],
    [
      't.json',
      [sku, col('n', { type: '${a}' })],
      [sku, col('n', { type: 'DATE' })],
      'not-judged n',
    ],
    ['t.json', [sku, '${audit}'], [sku], 'not-judged'],
  ])('is named: %s from %j', (name, before, after, expected) => {
    expect(ofFile(before, after, name)).toEqual([expected]);
  });

  it('is named when it comes or goes', () => {
    expect(verdicts({ 'a.yaml': yaml('sku') }, { 'b.yaml': yaml('sku') })).toEqual([
      'a.yaml not-judged',
      'b.yaml unmanaged-setting-changed',
    ]);
  });

  it('does not stop the rest of a template from being judged', () => {
    const open = col('n', { type: '${a}', policyTags: { names: ['${tag}'] } });
    expect(ofFile([sku, open], [sku, open, bin])).toEqual(['column-added bin']);
    expect(ofFile([sku, open], [sku])).toEqual(['column-removed n']);
    expect(ofFile([sku], [sku, col('n', { mode: '${m}' })])).toEqual([
      'column-added n',
      'not-judged n',
    ]);
  });

  it('fails a comparison that has nothing else', () => {
    const files = (n: number) => ({ 'package.json': { n }, 'a.yaml': yaml('sku') });
    expect(() => diffPaths(scratch(files(1)), scratch(files(2)))).toThrow(/no schema in .*a\.yaml/);
    expect(() => diffWithBase('main', [repository(files(1))])).toThrow(/no schema in/);
  });
});

it.each([{ type: 'int' }, { type: 'STRUCT', fields: [sku] }, { mode: '' }, { fields: [] }])(
  'the spelling %j blocks, except in a catalog',
  (spelling) => {
    const columns = [sku, col('n', spelling)];
    expect(ofFile(columns, [...columns, bin], 'tables/d/t.json')).toEqual([
      'column-added bin',
      'spelling-replaces n',
    ]);
    expect(verdicts({}, { 't.json': columns })).toEqual(['t spelling-replaces n', 't table-added']);
    expect(ofFile(columns, [...columns, bin], 'schemas/tables/d/t.json')).toEqual([
      'column-added bin',
    ]);
  },
);

it('a spelling that the provider knows, or one put right, is no change', () => {
  const typed = (...types: string[]) => types.map((type, n) => col(`c${n}`, { type }));
  expect(ofFile(typed('DECIMAL', 'INTEGER'), typed('numeric', 'INT64'))).toEqual([]);
});

const text = JSON.stringify([sku, bin]);
const day = col('day', { type: 'DATE' });
it.each<[unknown, unknown, string]>([
  [
    [sku, col('n', { type: 'TEXT' })],
    [sku, col('n'), col('id', REQUIRED)],
    'required-column-added id',
  ],
  [[sku, col('a.b')], [sku, col('id', REQUIRED)], 'required-column-added id'],
  [[sku, { type: 'DATE' }], [sku, col('id', REQUIRED)], 'required-column-added id'],
  [[sku, col('n', { type: 'TEXT' })], [sku], 'column-removed n'],
  [[sku, { name: 'n' }], [sku, col('n', REQUIRED)], 'mode-changed n'],
  [`// Stock\n${text.replace(/]$/, ',]')}`, [sku], 'column-removed bin'],
  [text.replace('},', '}\n<<<<<<< a\n=======\n,\n>>>>>>> b\n'), [sku], 'column-removed bin'],
  [{ feilds: [sku, bin] }, [sku], 'column-removed bin'],
  ...[
    { type: 'RECROD', fields: [sku, bin] },
    { type: 'RECORD', Fields: [sku, bin] },
  ].map((faulty) => [
    [sku, col('r', faulty)],
    [sku, col('r', { type: 'RECORD', fields: [sku] })],
    'nested-column-removed r.bin',
  ]),
  [
    { fields: [sku], clustering: { fields: ['sku', 'sku'] } },
    { fields: [col('sku', { type: 'DATE' })], clustering: { fields: ['sku'] } },
    'type-changed sku',
  ],
  [
    { fields: [day], timePartitioning: { type: 'WEEK', field: 'day' } },
    [day],
    'partition-column-changed',
  ],
])('the fault in %j hides no break', (before, after, expected) => {
  expect(ofFile(before, after)).toEqual(expect.arrayContaining([expected, 'faulty-file-mended']));
});

it('a table beyond the column limit may change, but none may go beyond it', () => {
  const wide = Array.from({ length: 10_001 }, (_, n) => col(`c${n}`));
  expect(ofFile(wide, [...wide, sku])).toEqual(['beyond-column-limit', 'column-added sku']);
  expect(ofFile(wide.slice(1), wide)).toEqual(['column-added c0', 'invalid-file']);
});

const view = { view: { query: 'SELECT 1' } };
const external = { externalDataConfiguration: { sourceUris: ['gs://b/*'] } };
const keyed = (tableConstraints: object) => ({ fields: [sku, bin], tableConstraints });
it.each<[unknown, unknown, ...string[]]>([
  [[sku], view, 'kind-changed'],
  [[sku], { fields: [sku], type: 'VIEW' }, 'kind-changed'],
  [[sku], { fields: [sku], ...external }, 'kind-changed'],
  [{ fields: [sku], ...view }, [sku], 'kind-changed'],
  [[sku], { fields: [sku], type: 'TABLE' }],
  [
    { fields: [sku, bin], ...external },
    { fields: [sku], ...external },
    'external-column-removed bin',
  ],
  [
    keyed({ primaryKey: { columns: ['BIN'] } }),
    [sku],
    'key-column-removed bin',
    'unmanaged-setting-changed',
  ],
  [
    keyed({ foreignKeys: [{ columnReferences: [{ referencingColumn: 'bin' }] }] }),
    [sku],
    'key-column-removed bin',
    'unmanaged-setting-changed',
  ],
  [
    keyed({ primaryKey: { columns: ['sku'] } }),
    [sku],
    'column-removed bin',
    'unmanaged-setting-changed',
  ],
])('%j to %j', (before, after, ...expected) => {
  expect(ofFile(before, after)).toEqual(expected);
});

it('guesses a move by content, once for each new file', () => {
  expect(
    verdicts(
      { 'a.json': [sku, bin], 'b.json': [sku, bin, lot], 'old/c.json': [day] },
      { 'd.json': [lot, sku, bin, col('more')], 'new/c.json': [col('other')] },
    ),
  ).toEqual([
    'a table-removed',
    'b table-moved',
    'd table-added',
    'new/c table-added',
    'old/c table-removed',
  ]);
});

describe('a table’s name', () => {
  const FILE = 'bq/shop/stock.json';
  const ARGUMENTS = [[''], ['bq'], ['bq/shop'], [FILE], ['bq/shop', 'bq/depot']];
  function changes(others: Files, table?: string, paths = ARGUMENTS) {
    const root = repository({ [FILE]: [sku, bin], 'bq/depot/x.json': [sku], ...others });
    const approval = { table, rule: 'column-removed', column: 'bin', reason: 'Unused.' };
    writeFiles(root, { [FILE]: [sku], 'bq/approvals.json': table ? [approval] : [] });
    return paths.flatMap((each) =>
      diffWithBase(
        'main',
        each.map((path) => `${root}/${path}`),
      ).map(({ table, approved }) => `${table} ${approved}`),
    );
  }
  const always = (verdict: string) => ARGUMENTS.map(() => verdict);
  const twin = { 'bq/depot/stock.json': [lot] };

  it('does not depend on the path argument', () => {
    expect(changes({}, 'stock')).toEqual(always('stock true'));
    expect(changes(twin, 'shop/stock')).toEqual(always('shop/stock true'));
    expect(changes(twin, 'depot/stock')).toEqual(always('shop/stock false'));
  });

  it('may be given in an approval as release 1 printed it', () => {
    expect(changes({}, 'bq/shop/stock')).toEqual(always('stock true'));
    expect(changes(twin, 'stock', [[FILE], ['bq']])).toEqual([
      'shop/stock true',
      'shop/stock false',
    ]);
  });
});

it('counts an approval of a move that is now seen as a removal', () => {
  const approvals = [{ table: 'a', rule: 'table-moved', reason: 'Retired.' }];
  expect(
    diffPaths(scratch({ 'a.json': [sku] }), scratch({ 'approvals.json': approvals })),
  ).toMatchObject([{ rule: 'table-removed', approved: true }]);
});

it('reads a base that has submodules and links to files', () => {
  const root = repository({ 'shared/stock.bq': [sku, bin], 'bq/notes': '' });
  symlinkSync('../shared/stock.bq', `${root}/bq/linked.bq`);
  symlinkSync('nowhere', `${root}/bq/dangling`);
  const head = commit(root);
  git(
    root,
    'update-index',
    '--add',
    '--cacheinfo',
    `160000,${head.replace(/^./, (digit) => (digit === '1' ? '2' : '1'))},bq/module`,
  );
  git(root, 'commit', '--message', 'Add a submodule');
  writeFiles(root, { 'shared/stock.bq': [sku] });
  expect(diffWithBase('main', [`${root}/bq`])).toMatchObject([
    { table: 'linked.bq', rule: 'column-removed' },
  ]);
});
