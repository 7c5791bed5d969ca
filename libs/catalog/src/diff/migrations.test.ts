import { describe, expect, it } from 'vitest';
import { scratch } from '@headrace/test-support';
import { isBlocking } from '../model/change';
import { DIFF_FORMATS } from '../report/diff-formats';
import { diffPaths } from './compare-paths';

const col = (name: string, more = {}) => ({ name, type: 'STRING', ...more });
const int = (name: string, more = {}) => col(name, { type: 'INTEGER', ...more });
const record = (name: string, fields: object[], more = {}) =>
  col(name, { type: 'RECORD', fields, ...more });
const approval = (rule: string, column: string) => ({ table: 'd.t', rule, column, reason: 'Ok.' });

const catalog = (table: object, approvals: object[] = []) =>
  `${scratch({ 'schemas/tables/d/t.json': table, 'schemas/approvals.json': approvals })}/schemas`;
const diff = (before: object, after: object, approvals?: object[]) =>
  diffPaths(catalog(before), catalog(after, approvals));
const verdicts = (...versions: Parameters<typeof diff>) =>
  diff(...versions).map(
    ({ effect, rule, column, approved }) => `${effect} ${rule} ${column}${approved ? ' ✓' : ''}`,
  );

const [a, b, k] = [col('a'), col('b'), col('k')];
const renamed = col('b', { was: { name: 'a' } });
const swapped = [col('a', { was: 'b' }), renamed];
const RENAME = 'migrates rename-declared b';
const TAG = { policyTags: { names: ['projects/p/locations/eu/taxonomies/1/policyTags/1'] } };

it.each<[string, object, object, string[]]>([
  ['a rename', [a], [renamed], [RENAME]],
  ['a `was` left in', [renamed], [renamed, k], ['safe column-added k']],
  ['a `was` taken out', [renamed], [b], []],
  ['a swap', [a, b], swapped, ['migrates rename-declared a', RENAME]],
  ['a swap left in', swapped, [...swapped, k], ['safe column-added k']],
  ['letter case', [col('B')], [col('b', { was: 'B' })], [RENAME]],
  ['a RECORD', [record('a', [k])], [record('b', [k], { was: 'a' })], [RENAME]],
  ['a name used again', [a], [int('a'), renamed], [RENAME, 'safe column-added a']],
  ['a retype', [a], [int('a', { was: { type: 'string' } })], ['migrates retype-declared a']],
  ['a rename and a drop', [a, k], [renamed], [RENAME, 'drops-data column-removed k']],
  [
    'what else changes',
    [col('a', { mode: 'REQUIRED', ...TAG })],
    [{ ...renamed, description: 'B.', checks: { enum: ['x'] } }],
    [
      RENAME,
      'safe column-relaxed b',
      'lifts-protection policy-tag-removed b',
      'safe column-described b',
      'safe check-tightened b',
    ],
  ],
  ['an undeclared type', [int('a')], [renamed], [RENAME, 'replaces-table type-changed b']],
  ['an unknown name', [k], [k, renamed], ['safe was-unmatched b', 'safe column-added b']],
  ['two columns that stay', [a, b], [a, renamed], ['safe was-unmatched b']],
])('judges %s', (_, before, after, expected) => {
  expect(verdicts(before, after)).toEqual(expected);
});

it('lets a new table have a `was`', () => {
  const empty = `${scratch({ 'schemas/approvals.json': [] })}/schemas`;
  expect(diffPaths(empty, catalog(swapped))).toMatchObject([{ rule: 'table-added' }]);
});

it('keeps the verdict outside a catalog', () => {
  const [before, after] = [a, renamed].map((column) => scratch({ 'bq/t.json': [column] }));
  const [change] = diffPaths(before, after);
  expect(change).toMatchObject({ rule: 'column-renamed', effect: 'replaces-table' });
  expect(change.instead).not.toContain('was');
});

describe('what cannot be done is rejected, whatever is approved', () => {
  const both = (settings: (name: string) => object, type = 'STRING') =>
    [
      { fields: [col('a', { type })], ...settings('a') },
      { fields: [{ ...renamed, type }], ...settings('b') },
    ] as const;
  it.each<[string, object, object]>([
    ['partitioned by', ...both((field) => ({ timePartitioning: { field } }), 'DATE')],
    ['clustered by', ...both((name) => ({ clustering: { fields: [name] } }))],
    ['key', ...both((name) => ({ tableConstraints: { primaryKey: { columns: [name] } } }))],
    [
      'EXTERNAL',
      ...both(() => ({
        externalDataConfiguration: { sourceFormat: 'CSV', sourceUris: ['gs://raw/*'] },
      })),
    ],
    ['field of a RECORD', [record('r', [a])], [record('r', [renamed])]],
    ['no cast', [a], [record('a', [k], { was: { type: 'STRING' } })]],
    ['no cast', [a], [int('a', { mode: 'REPEATED', was: { type: 'STRING' } })]],
    [
      'NULLABLE',
      [col('a', { mode: 'REQUIRED' })],
      [int('a', { mode: 'REQUIRED', was: { type: 'STRING' } })],
    ],
    ['Write "was": { "type": "STRING" }', [a], [int('a', { was: { type: 'DATE' } })]],
    ['has both', [a, b], [renamed]],
  ])('%s', (words, before, after) => {
    const approvals = ['column-renamed', 'column-removed', 'type-changed'].map((rule) =>
      approval(rule, 'a'),
    );
    const changes = diff(before, after, approvals);
    const refused = changes.filter(({ effect }) => effect === 'rejected');
    expect(refused).toMatchObject([
      { rule: 'migration-refused', approved: false, message: expect.stringContaining(words) },
    ]);
    expect(DIFF_FORMATS.text(changes)).not.toContain('"rule": "migration-refused"');
  });
});

describe('the `was` to paste', () => {
  it.each<[object[], object[], string, string]>([
    [[a, k], [b, k], 'b', '{ "name": "a" }'],
    [[a], [int('n'), b], 'b', '{ "name": "a" }'],
    [[col('user_id')], [b, int('userId')], 'userId', '{ "name": "user_id", "type": "STRING" }'],
    [[a], [int('a')], 'a', '{ "type": "STRING" }'],
    [[int('a')], [renamed], 'b', '{ "name": "a", "type": "INTEGER" }'],
  ])('makes a migration of %j to %j', (before, after, name, json) => {
    const change = diff(before, after).find(isBlocking);
    expect(change.was).toBe(`"was": ${json}`);
    expect(change.instead).toContain(change.was);
    const pasted = after.map((each) =>
      each.name === name ? { ...each, was: JSON.parse(json) } : each,
    );
    expect(diff(before, pasted).filter(isBlocking)).toEqual([]);
  });

  it('is not offered where it would be rejected', () => {
    const [change] = diff({ fields: [a], clustering: { fields: ['a'] } }, [b]);
    expect(change.was).toBeUndefined();
    expect(change.instead).toContain('clustered by it');
  });
});

it('does what was approved for a column that goes while another comes', () => {
  const verdict = (...rules: string[]) =>
    verdicts(
      [k, a],
      [k, b],
      rules.map((rule) => approval(rule, 'a')),
    )[0];
  expect(verdict()).toBe('replaces-table column-renamed a');
  expect(verdict('column-removed')).toBe('drops-data column-removed a ✓');
  expect(verdict('column-renamed')).toBe('replaces-table column-renamed a ✓');
});

it('shows the statements, their cost and what is forbidden afterwards, in every format', () => {
  const changes = diff([a], [renamed]);
  expect(changes.some(isBlocking)).toBe(false);
  for (const format of Object.values(DIFF_FORMATS))
    for (const part of ['ALTER TABLE `d.t` RENAME COLUMN `a` TO `b`', 'Free', 'wildcard'])
      expect(format(changes)).toContain(part);
  expect(DIFF_FORMATS.text(changes)).toContain('1 change: 0 safe, 1 migrating, 0 approved');
  expect(DIFF_FORMATS.markdown(diff([a], [b]))).toContain('```json\n"was": { "name": "a" }\n```');
});

it('rejects renaming a column that another table’s foreign key names', () => {
  const version = (column) => {
    const foreignKeys = [
      {
        referencedTable: { datasetId: 'd', tableId: 't' },
        columnReferences: [{ referencingColumn: 'k', referencedColumn: column.name }],
      },
    ];
    return `${scratch({
      'schemas/tables/d/t.json': {
        fields: [column],
        tableConstraints: { primaryKey: { columns: [column.name] } },
      },
      'schemas/tables/d/u.json': { fields: [k], tableConstraints: { foreignKeys } },
    })}/schemas`;
  };
  expect(diffPaths(version(a), version(renamed)).filter(isBlocking)).toMatchObject([
    { table: 'd.t', rule: 'migration-refused' },
  ]);
});

it('offers no loss in place of a faulty `was`', () => {
  const mistyped = diff([col('zip')], [col('pc', { was: 'zipp' })]);
  expect(mistyped.filter(isBlocking)).toMatchObject([
    { rule: 'migration-refused', message: expect.stringMatching(/Did you mean .*"name": "zip"/) },
  ]);
  expect(verdicts([a, b], [renamed])).toEqual(['rejected migration-refused b']);
});

it('reports no change to settings that still name a renamed column', () => {
  const settings = {
    timePartitioning: { field: 'a' },
    tableConstraints: { primaryKey: { columns: ['a'] } },
  };
  const [before, after] = [a, renamed].map((column) => ({
    fields: [{ ...column, type: 'DATE' }],
    ...settings,
  }));
  const rules = new Set(diff(before, after).map(({ rule }) => rule));
  expect([...rules]).toEqual(['migration-refused', 'invalid-file']);
});
