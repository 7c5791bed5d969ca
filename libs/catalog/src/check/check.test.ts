import { describe, expect, it } from 'vitest';
import { publicData, scratch } from '@headrace/test-support';
import { CHECK_FORMATS } from '../report/check-formats';
import { checkCatalog, checkPaths } from './check-files';

const check = (files: Record<string, unknown>) => checkCatalog(scratch(files)).findings;
const rulesOf = (content: unknown, path = 'tables/d/t.json') =>
  check({ [path]: content, 'tables/d/ok.json': [column()] }).map(({ rule }) => rule);
const column = (more = {}) => ({ name: 'c', type: 'STRING', ...more });
const nested = (levels: number): object =>
  levels ? column({ type: 'RECORD', fields: [nested(levels - 1)] }) : column();
const many = (length: number, more = (_: number) => ({})) =>
  Array.from({ length }, (_, n) => column({ name: `c${n}`, ...more(n) }));
const tag = (n = 1) => `projects/p/locations/eu/taxonomies/1/policyTags/${n}`;
const withDefault = (type: string, defaultValueExpression: string, mode?: string) => ({
  type,
  defaultValueExpression,
  mode,
});

describe('a column', () => {
  it.each([
    { type: 'int64', mode: 'required' },
    { mode: null, description: '', policyTags: {} },
    {
      name: 'x'.repeat(300),
      description: '😀'.repeat(1024),
      maxLength: '1',
      collation: 'und:ci',
      policyTags: { names: [tag()] },
    },
    { type: 'NUMERIC', precision: '38', scale: '9', roundingMode: 'ROUND_HALF_EVEN' },
    { type: 'BIGNUMERIC', precision: '76', scale: '38' },
    { type: 'RANGE', rangeElementType: { type: 'date' } },
    nested(14),
    withDefault('STRING', "'it\\'s NOW()'"),
    withDefault('STRING', 'generate_uuid()'),
    withDefault('BYTES', "b'a'"),
    withDefault('FLOAT', '-1.5e-3'),
    withDefault('DATE', "'2025-01-31'"),
    withDefault('DATETIME', "CURRENT_DATE('Europe/Berlin')"),
    withDefault('TIMESTAMP', 'CURRENT_TIMESTAMP'),
    withDefault('JSON', `JSON '{"a": 1}'`),
    withDefault('GEOGRAPHY', 'ST_GEOGPOINT(-1, 2.5)'),
    withDefault('INT64', '[1, -2]', 'REPEATED'),
    withDefault('STRING', 'ARRAY<STRING>[]', 'REPEATED'),
    { ...withDefault('RECORD', "STRUCT('a' AS c)"), fields: [column()] },
  ])('passes as %j', (more) => {
    expect(rulesOf([column(more)])).toEqual([]);
  });

  it.each<[string, object[]]>([
    ['unknown-type', [{ type: 'VARCHAR' }, { type: 'ARRAY<STRING>' }]],
    ['uncertain-type', [{ type: 'INTERVAL' }]],
    ['unknown-mode', [{ mode: 'OPTIONAL' }]],
    ['unknown-key', [{ Mode: 'REPEATED' }, { descripton: '' }]],
    ['missing-key', [{ type: undefined }]],
    ['wrong-value', [{ name: 1 }, { policyTags: tag() }, { maxLength: 'ten' }]],
    [
      'invalid-column-name',
      ['', 'x'.repeat(301), ...'!"$()*,./;?@[\\]^`{}~'].map((name) => ({ name })),
    ],
    [
      'reserved-column-name',
      ['_table_x', '_PARTITIONTIME', '_change_type', '__ROOT__'].map((name) => ({ name })),
    ],
    [
      'awkward-column-name',
      [
        ...['größe', '1st', 'a b#', '_field_1', 'T'].map((name) => ({ name })),
        { type: 'RECORD', fields: [column({ name: '_FILE_x' })] },
      ],
    ],
    ['duplicate-column', [{ type: 'RECORD', fields: [column(), column({ name: 'C' })] }]],
    ['no-columns', [{ type: 'RECORD' }, { type: 'RECORD', fields: [] }]],
    ['fields-on-scalar', [{ fields: [column()] }]],
    ['near-limit', [nested(15), { type: 'RECORD', fields: many(10_000) }]],
    ['description-too-long', [{ description: 'x'.repeat(1025) }]],
    ['invalid-max-length', [{ maxLength: '0' }, { type: 'DATE', maxLength: '1' }]],
    [
      'invalid-precision',
      [
        { precision: '5' },
        ...[
          { scale: '2' },
          { precision: '30' },
          { precision: '2', scale: '2' },
          { precision: '20', scale: '10' },
        ].map((size) => ({ type: 'NUMERIC', ...size })),
      ],
    ],
    [
      'invalid-rounding-mode',
      [{ roundingMode: 'ROUND_HALF_EVEN' }, { type: 'NUMERIC', roundingMode: 'UP' }],
    ],
    [
      'invalid-range',
      [
        { type: 'RANGE' },
        { type: 'RANGE', rangeElementType: { type: 'INT64' } },
        { rangeElementType: { type: 'DATE' } },
      ],
    ],
    [
      'invalid-default',
      [
        withDefault('STRING', 'new'),
        withDefault('DATE', 'NOW()'),
        withDefault('INT64', '1 + 1'),
        withDefault('INT64', '1.5'),
        withDefault('STRING', '1'),
        withDefault('DATE', "'soon'"),
        withDefault('INT64', '[1]'),
        { type: 'RECORD', fields: [column({ defaultValueExpression: "'a'" })] },
      ],
    ],
    [
      'invalid-policy-tags',
      [
        { policyTags: { names: ['pii'] } },
        { policyTags: { names: [tag(), tag(2)] } },
        { ...nested(1), policyTags: { names: [tag()] } },
      ],
    ],
    ['invalid-collation', [{ collation: 'en' }, { type: 'DATE', collation: 'und:ci' }]],
    ['unmanaged-key', [{ dataPolicies: [] }]],
    [
      'non-canonical',
      [
        { type: 'DECIMAL' },
        { type: 'int' },
        { ...nested(1), type: 'STRUCT' },
        { mode: '' },
        { fields: [] },
        { fields: null },
        { maxLength: 10 },
        { collation: '' },
        { type: 'NUMERIC', precision: '5', scale: '0' },
      ],
    ],
  ])('breaks %s', (rule, cases) => {
    expect(cases.map((more) => rulesOf([column(more)]))).toEqual(cases.map(() => [rule]));
  });

  it('may not lie under 16 RECORDs', () => {
    expect(rulesOf([nested(16)])).toContain('nesting-too-deep');
  });
});

describe('a table', () => {
  const fields = [
    column(),
    column({ name: 'day', type: 'DATE' }),
    column({ name: 'n', type: 'INT64' }),
    column({ name: 'f', type: 'FLOAT' }),
    column({ name: 'ci', collation: 'und:ci' }),
    column({ name: 'r', type: 'DATE', mode: 'REPEATED' }),
  ];
  const range = (field: string, end: number, interval = 1) => ({
    rangePartitioning: { field, range: { start: 0, end, interval } },
  });

  it.each([
    {
      timePartitioning: { type: 'month', field: 'DAY', expirationMs: '1' },
      requirePartitionFilter: true,
    },
    { timePartitioning: { type: 'HOUR' } },
    range('n', 10_000),
    { clustering: { fields: ['c', 'day'] }, labels: { équipe: '', データ: 'हिंदी' } },
  ])('passes with %j', (settings) => {
    expect(rulesOf({ fields, ...settings })).toEqual([]);
  });

  it.each<[string, object[]]>([
    [
      'invalid-partitioning',
      [
        ...[
          { field: 'c' },
          { field: 'none' },
          { field: 'r' },
          { type: 'HOUR', field: 'day' },
          { type: 'WEEK' },
          { expirationMs: 0 },
        ].map((timePartitioning) => ({ timePartitioning })),
        range('day', 5),
        range('n', 0),
        range('n', 5, 0),
        range('n', 10_001),
        { ...range('n', 5), timePartitioning: {} },
        { requirePartitionFilter: true },
      ],
    ],
    [
      'invalid-clustering',
      [['f'], ['r'], ['ci'], ['none'], ['c', 'c']].map((names) => ({
        clustering: { fields: names },
      })),
    ],
    [
      'invalid-clustering',
      [{ fields: many(5), clustering: { fields: many(5).map(({ name }) => name) } }],
    ],
    [
      'invalid-label',
      [
        { Team: 'a' },
        { '1': 'a' },
        { a: 'A' },
        { a: 'x'.repeat(64) },
        Object.fromEntries(many(65).map(({ name }) => [name, ''])),
      ].map((labels) => ({ labels })),
    ],
    ['description-too-long', [{ description: 'x'.repeat(16_385) }]],
    ['no-columns', [{ fields: [] }]],
    ['too-many-columns', [{ fields: many(10_001) }]],
    ['invalid-policy-tags', [{ fields: many(1001, (n) => ({ policyTags: { names: [tag(n)] } })) }]],
    [
      'refused-key',
      [
        { view: { query: 'SELECT 1', useLegacySql: true } },
        { type: 'VIEW' },
        { type: 'SNAPSHOT' },
        { type: 'EXTERNAL' },
      ],
    ],
  ])('breaks %s', (rule, cases) => {
    expect(cases.map((more) => rulesOf({ fields, ...more }))).toEqual(cases.map(() => [rule]));
  });
});

it.each<[string, unknown, string]>([
  ['tables/my-set/t.json', [column()], 'invalid-dataset-name'],
  ['tables/d/a.b.json', [column()], 'invalid-table-name'],
  ['tables/d/OK.json', [column()], 'awkward-name'],
  ['tables/t.json', [column()], 'misplaced-file'],
  ['datasets/t.json', [column()], 'misplaced-file'],
  ['datasets/d.json', { defaultTableExpirationMs: 1 }, 'invalid-setting'],
  ['datasets/d.json', { readers: ['allUsers'] }, 'wrong-value'],
  ...['Raw', 'ab', '10.0.0.1x-', 'my-g00gle', 'x'.repeat(64)].map((name) => [
    `buckets/${name}.json`,
    {},
    'invalid-bucket-name',
  ]),
  [
    'buckets/raw.json',
    { lifecycle: { rule: [{ action: { type: 'Delete' }, condition: {} }] } },
    'invalid-setting',
  ],
  ['buckets/raw.json', { labels: { équipe: 'a' } }, 'invalid-label'],
  [
    'pipelines/p.json',
    { description: '', parameters: { out: { type: 'table', help: '', default: 'd.none' } } },
    'broken-reference',
  ],
  [
    'pipelines/p.json',
    { description: '', parameters: {}, reads: { buckets: ['none'], datasets: ['d'] } },
    'broken-reference',
  ],
  [
    'pipelines/p.json',
    { description: '', parameters: { runner: { type: 'text', help: '' } } },
    'invalid-parameter',
  ],
  ...[
    { a: { type: 'csv', role: 'input' } },
    { a: { type: 'table', role: 'input' } },
    {
      a: { type: 'table', role: 'errors', schema: 'd.t' },
      b: { type: 'table', role: 'errors', schema: 'd.t' },
    },
    { a: { type: 'table', columns: ['a'] } },
    { a: { type: 'csv', columns: ['a'], schema: 'd.t' } },
    { a: { type: 'csv', columns: ['a', 'A'] } },
    { a: { type: 'date', default: '2026-02-30' } },
  ].map((entries) => [
    'pipelines/p.json',
    {
      description: '',
      parameters: Object.fromEntries(
        Object.entries(entries).map(([name, entry]) => [name, { ...entry, help: '' }]),
      ),
    },
    'invalid-parameter',
  ]),
  ['approvals.json', [{ table: 'd.t', rule: 'column-remove', reason: 'x' }], 'invalid-approval'],
  [
    'approvals.json',
    { approvals: [{ table: 'd.t', rule: 'column-removed', reason: ' ' }] },
    'wrong-value',
  ],
  ['tables/d/t.json', '[{"name": "c", "type": "DATE", "type": "STRING"}]', 'repeated-key'],
  ['tables/d/t.json', '[{"name": "c", "type": "DATE"},]', 'invalid-json'],
  ['tables/d/t.json', '', 'invalid-json'],
  ['tables/d/t.json', '[\n<<<<<<< HEAD\n{}\n=======\n>>>>>>> main\n]', 'conflict-marker'],
  ['tables/d/t.json', '['.repeat(1e6), 'file-too-deep'],
  ['tables/d/t.json', ' '.repeat(20_000_001), 'unreadable-file'],
])('%s breaks a rule (%#)', (path, content, rule) => {
  expect(rulesOf(content, path)).toContain(rule);
});

it('reports every finding at once, each with its place and a frame', () => {
  const folder = scratch({
    'a,b.json':
      '[\r\n\t{"name": "a.b", "type": "STRING"},\r\n\t{"name": "n", "type": "INTEGR", "mode": 1}\r\n]',
  });
  const result = checkPaths([folder]);
  expect(result.findings.map(({ rule, line, column }) => [rule, line, column])).toEqual([
    ['invalid-column-name', 2, 11],
    ['unknown-type', 3, 24],
    ['wrong-value', 3, 42],
  ]);
  expect(CHECK_FORMATS.text(result))
    .toContain(`a,b.json:2:11: error [invalid-column-name] Column "a.b" has "." in its name. Use letters, digits and underscores.
  1 | [
  2 |  {"name": "a.b", "type": "STRING"},
    |           ^
`);
  expect(CHECK_FORMATS.github(result)).toContain(
    'a%2Cb.json,line=2,col=11,title=invalid-column-name::Column',
  );
});

it('passes over other JSON in a plain Terraform repository', () => {
  const folder = scratch({
    'package.json': { name: 'x', files: [] },
    'tsconfig.json': '// c\n{}',
    'datasets/orders.json': [column()],
    'bq/typo.json': { feilds: [] },
  });
  expect(checkPaths([folder])).toMatchObject({
    checked: 2,
    passedOver: 2,
    findings: expect.arrayContaining([expect.objectContaining({ rule: 'unknown-key' })]),
  });
});

const production = publicData('all-of-us-schemas');
it.skipIf(!production)('finds no error in the public all-of-us-schemas', () => {
  const { checked, findings } = checkPaths([production]);
  expect([checked, findings.filter(({ severity }) => severity === 'error')]).toEqual([164, []]);
});
