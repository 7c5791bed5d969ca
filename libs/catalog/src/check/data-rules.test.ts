import { describe, expect, it, vi } from 'vitest';
import { scratch } from '@headrace/test-support';
import { diffPaths } from '../diff/compare-paths';
import { Catalog } from './catalog';
import { checkCatalog, checkPaths } from './check-files';

const catalog = (files: object) =>
  `${scratch(Object.fromEntries(Object.entries(files).map(([name, file]) => [`schemas/tables/${name}.json`, file])))}/schemas`;
const findings = (files: object) =>
  checkCatalog(catalog(files)).findings.map(({ rule, message }) => `${rule}: ${message}`);
const col = (name: string, type = 'STRING', more = {}) => ({ name, type, ...more });
const checked = (type: string, checks: object, more = {}) => [col('c', type, { checks, ...more })];

describe('checks', () => {
  it.each([
    checked('STRING', { enum: ['a', ''], pattern: '^a?$' }, { mode: 'REPEATED' }),
    checked('INT64', { minimum: '-9223372036854775808', maximum: 1e18, enum: [1, '2'] }),
    checked('NUMERIC', { minimum: -0.5, maximum: '99.90' }, { precision: '3', scale: '1' }),
    checked('TIMESTAMP', { minimum: '2025-01-01T01:00:00+01:00', maximum: '2025-01-01' }),
    checked('TIME', { minimum: '09:00:00.500', maximum: '09:00:00.5' }),
    checked('BOOL', { enum: [true] }),
  ])('takes %j', (column) => expect(findings({ 'd/t': [column] })).toEqual([]));

  it.each([
    [checked('STRING', { enum: [] }), 'empty "enum"'],
    [checked('STRING', { enum: [1] }), '1 in "enum", which STRING cannot hold'],
    [checked('STRING', { enum: ['abc'] }, { maxLength: '2' }), 'STRING(2) cannot hold'],
    [checked('STRING', { minimum: 'a' }), 'can have "minimum"'],
    [checked('STRING', { patern: 'a' }), 'Did you mean'],
    [checked('INTEGER', { pattern: '1' }), 'only STRING'],
    [checked('INTEGER', { minimum: 0.5 }), 'cannot hold'],
    [checked('INTEGER', { maximum: '9223372036854775808' }), 'cannot hold'],
    [checked('INTEGER', { minimum: '9007199254740993', maximum: '9007199254740992' }), 'above'],
    [checked('NUMERIC', { maximum: 100 }, { precision: '3', scale: '1' }), 'cannot hold'],
    [checked('FLOAT', { maximum: 'NaN' }), 'cannot hold'],
    [checked('DATE', { minimum: '2025-02-30' }), 'a real date'],
    [checked('DATETIME', { minimum: '2025-02-01T00:00:00Z' }), 'cannot hold'],
    [checked('RECORD', { enum: ['a'] }, { fields: [col('x')] }), 'one of its fields'],
    [checked('STRING', { pattern: '(a+)+$' }), 'invalid-pattern'],
  ])('refuses %j', (table, part) => {
    expect(findings({ 'd/t': table })).toEqual([expect.stringContaining(part)]);
  });

  it.each<[string, object, string, string?]>([
    ['STRING', { enum: ['new'] }, "'lost'", 'enum'],
    ['STRING', { enum: ["it's", 'a\\b'] }, '[\'it\\\'s\', r\'a\\b\', """it\'s"""]'],
    ['STRING', { enum: ['a'] }, "['a', '']", 'enum'],
    ['STRING', { enum: ['A'] }, "'\\x41'"],
    ['STRING', { pattern: '^\\d+$' }, "'RAND'", 'pattern'],
    ['STRING', { pattern: '^\\d+$' }, 'NULL'],
    ['INTEGER', { minimum: 1 }, '0', 'minimum'],
    ['INTEGER', { minimum: -1, maximum: 15 }, 'ARRAY<INT64>[- 1, +2, 0xF]'],
    ['INTEGER', { minimum: -1 }, '-2', 'minimum'],
    ['INTEGER', { maximum: '9007199254740992' }, '9007199254740993', 'maximum'],
    ['NUMERIC', { enum: [0.5, 5] }, "[.50, 5., NUMERIC '5.0']"],
    ['FLOAT', { maximum: 10 }, '1E2', 'maximum'],
    ['BOOL', { enum: [true] }, 'false', 'enum'],
    ['DATE', { minimum: '2025-01-01' }, "DATE '2024-12-31'", 'minimum'],
    ['DATE', { minimum: '2025-01-01' }, "CURRENT_DATE('+01:00')"],
    ['TIMESTAMP', { minimum: '2025-01-01' }, "'2025-01-01 00:30:00+01:00'", 'minimum'],
  ])('holds %s with %j to its default %s', (type, checks, defaultValueExpression, broken) => {
    const mode = defaultValueExpression.endsWith(']') ? 'REPEATED' : 'NULLABLE';
    expect(findings({ 'd/t': checked(type, checks, { defaultValueExpression, mode }) })).toEqual(
      broken ? [expect.stringMatching(`^invalid-default: .* breaks its check "${broken}"`)] : [],
    );
  });

  it('keeps every digit of a JSON number', () => {
    const folder = catalog({
      'd/t':
        '[{"name": "c", "type": "BIGNUMERIC", "checks": {"enum": [1.50, 9007199254740993], "minimum": 0.10000000000000000001}}]',
    });
    expect(new Catalog(folder).table('d.t').fields[0].checks).toEqual({
      enum: [1.5, '9007199254740993'],
      minimum: '0.10000000000000000001',
    });
  });

  it('warns where Terraform gets the file itself', () => {
    const { findings } = checkPaths([scratch({ 't.json': checked('STRING', { enum: ['a'] }) })]);
    expect(findings).toMatchObject([{ rule: 'non-canonical' }]);
  });
});

const FIELDS = [
  col('a'),
  col('b'),
  col('n', 'INTEGER'),
  col('f', 'FLOAT'),
  col('r', 'RECORD', { fields: [col('x')] }),
  col('list', 'STRING', { mode: 'REPEATED' }),
];
const keyed = (columns: string[], fields = FIELDS) => ({
  fields,
  tableConstraints: { primaryKey: { columns } },
});
const foreign = (tableId: string, pairs: string, projectId?: string) => ({
  referencedTable: { projectId, datasetId: 'd', tableId },
  columnReferences: pairs
    .split(' ')
    .map(([from, , to]) => ({ referencingColumn: from, referencedColumn: to })),
});
const referring = (...foreignKeys: object[]) => ({
  fields: FIELDS,
  tableConstraints: { primaryKey: { columns: ['a'] }, foreignKeys },
});

describe('keys', () => {
  const many = Array.from({ length: 17 }, (_, n) => `c${n}`);
  const others = { 'd/one': keyed(['a']), 'd/two': keyed(['a', 'b']), 'd/none': FIELDS };
  it.each<[object, ...string[]]>([
    [keyed(['A', 'n'])],
    [keyed([]), 'has 0 columns'],
    [
      keyed(
        many,
        many.map((name) => col(name)),
      ),
      'has 17 columns',
    ],
    [keyed(['lists']), 'Did you mean'],
    [keyed(['a', 'A']), 'listed twice'],
    [keyed(['f']), 'is FLOAT'],
    [keyed(['list']), 'is REPEATED STRING'],
    [keyed(['r.x']), 'lies in a RECORD'],
    [referring(foreign('one', 'b>A'), foreign('elsewhere', 'b>z', 'other-project'))],
    [referring(...Array(65).fill(foreign('one', 'b>a'))), '65 foreign keys'],
    [referring(foreign('one', 'z>a')), 'not in the table'],
    [referring(foreign('on', 'b>a')), 'broken-reference'],
    [referring(foreign('none', 'b>a')), 'has no primary key'],
    [referring(foreign('one', 'b>b')), 'must refer to the primary key'],
    [referring(foreign('two', 'b>a')), 'must refer to the primary key'],
    [referring(foreign('one', 'n>a')), 'which is INTEGER'],
    [referring(foreign('t', 'b>a')), 'unapplied-key: BigQuery'],
    [referring(foreign('two', 'a>b b>a')), 'unapplied-key: Terraform'],
  ])('case %#', (table, ...parts) => {
    expect(findings({ ...others, 'd/t': table })).toEqual(
      parts.map((part) => expect.stringContaining(part)),
    );
  });

  it('opens a file whose keys the first release passed over, with a warning', () => {
    const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
    const tables = new Catalog(
      catalog({ 'd/t': keyed(['a', 'f']), 'd/u': keyed(['f'], [col('f', 'FLOT')]) }),
    );
    expect(tables.table('d.t').fields).toHaveLength(FIELDS.length);
    expect(tables.table('d.t').primaryKey).toBeUndefined();
    expect(warn.mock.calls).toEqual([[expect.stringContaining('"f" is FLOAT')]]);
    expect(() => tables.table('d.u')).toThrow('not a type');
    warn.mockRestore();
  });
});

it('keeps the name of the history’s dataset free', () => {
  expect(findings({ '_Headrace/t': FIELDS })).toEqual([
    expect.stringMatching(/^invalid-dataset-name/),
  ]);
});

it.each<[object, object, ...string[]]>([
  [FIELDS, keyed(['a']), 'safe key-added audit'],
  [keyed(['a']), FIELDS, 'safe key-removed'],
  [keyed(['a', 'b']), keyed(['B', 'a'])],
  [keyed(['a', 'b']), keyed(['a']), 'safe key-removed', 'safe key-added audit'],
  [referring(), referring(foreign('t', 'b>a')), 'safe key-added audit'],
  [keyed(['a']), FIELDS.slice(1), 'rejected key-column-removed', 'safe key-removed'],
  [[col('c')], checked('STRING', { pattern: 'a' }), 'safe check-tightened audit'],
  [checked('STRING', { pattern: 'a' }), [col('c')], 'safe check-loosened'],
  [
    checked('STRING', { enum: ['a'] }),
    checked('STRING', { enum: ['b', 'a'] }),
    'safe check-loosened',
  ],
  [
    checked('STRING', { enum: ['a'] }),
    checked('STRING', { enum: ['b'] }),
    'safe check-tightened audit',
  ],
  [checked('NUMERIC', { minimum: 9 }), checked('NUMERIC', { minimum: '9.0' })],
  [
    checked('NUMERIC', { minimum: '9' }),
    checked('NUMERIC', { minimum: '10' }),
    'safe check-tightened audit',
  ],
  [
    checked('NUMERIC', { maximum: '9' }),
    checked('NUMERIC', { maximum: '10' }),
    'safe check-loosened',
  ],
])('judges change %#', (before, after, ...expected) => {
  expect(
    diffPaths(catalog({ 'd/t': before }), catalog({ 'd/t': after })).map(
      ({ effect, rule, atApply }) =>
        `${effect} ${rule}${atApply?.includes('headrace audit') ? ' audit' : ''}`,
    ),
  ).toEqual(expected);
});
