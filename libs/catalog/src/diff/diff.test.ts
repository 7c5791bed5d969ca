import fc from 'fast-check';
import { mkdirSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { readCatalog } from '../check/read-catalog';
import { Catalog } from '../check/catalog';
import { scratch, writeFiles } from '@headrace/test-support';
import { DIFF_FORMATS } from '../report/diff-formats';
import { providerFields } from '../read/provider-form';
import { isBlocking } from '../model/change';
import { diffPaths } from './compare-paths';

type Files = Record<string, unknown>;
const T = 'tables/d/t.json';
const catalog = (files: Files) => {
  const folder = `${scratch()}/schemas`;
  mkdirSync(folder);
  writeFiles(folder, files);
  return folder;
};
const diff = (before: Files, after: Files) => diffPaths(catalog(before), catalog(after));
const verdicts = (before: unknown, after: unknown, path = T) =>
  diff({ [path]: before }, { [path]: after }).map(({ rule, effect, column }) =>
    `${effect} ${rule} ${column ?? ''}`.trim(),
  );

const col = (name: string, more = {}) => ({ name, type: 'STRING', ...more });
const record = (fields: object[], more = {}) => col('r', { type: 'RECORD', fields, ...more });
const [a, b] = [col('a'), col('b')];
const REQUIRED = { mode: 'REQUIRED' };
const TAGGED = { policyTags: { names: ['projects/p/locations/eu/taxonomies/1/policyTags/1'] } };
const decimal = (precision: string, scale: string) =>
  col('a', { type: 'NUMERIC', precision, scale });

it.each<[object[], object[], string[]]>([
  [
    [a, record([a, b])],
    [record([b, a], { type: 'struct' }), col('a', { mode: 'nullable', description: '' })],
    [],
  ],
  [[a], [a, col('b', { mode: 'REPEATED' })], ['safe column-added b']],
  [[a], [a, record([col('x', REQUIRED)])], ['safe column-added r']],
  [[a], [a, col('b', { defaultValueExpression: "'x'" })], ['safe column-added-with-default b']],
  [
    [col('a', REQUIRED)],
    [col('a', { description: 'x' })],
    ['safe column-relaxed a', 'safe column-described a'],
  ],
  [[a], [col('a', TAGGED)], ['safe column-described a']],
  [[col('a', TAGGED)], [a], ['lifts-protection policy-tag-removed a']],
  [[a], [a, col('b', REQUIRED)], ['replaces-table required-column-added b']],
  [[record([a])], [record([a, col('b', REQUIRED)])], ['replaces-table required-column-added r.b']],
  [[a, b], [a], ['drops-data column-removed b']],
  [[b, record([a])], [record([a, b])], ['drops-data column-removed b', 'safe column-added r.b']],
  [[a], [], ['drops-data column-removed a', 'rejected invalid-file']],
  [[a], [col('A')], ['replaces-table column-renamed a', 'safe column-added A']],
  [[record([a, b])], [record([a])], ['replaces-table nested-column-removed r.b']],
  [
    [col('a', { type: 'INT64' })],
    [col('a', { type: 'NUMERIC' })],
    ['replaces-table type-changed a'],
  ],
  [[a], [col('a', REQUIRED)], ['replaces-table mode-changed a']],
  [[record([a])], [record([a], { mode: 'REPEATED' })], ['replaces-table mode-changed r']],
  [[decimal('5', '2')], [decimal('7', '3')], ['safe column-widened a']],
  [[decimal('5', '2')], [decimal('5', '3')], ['rejected column-narrowed a']],
  [[a], [col('a', { maxLength: '9' })], ['rejected column-narrowed a']],
  [[a, b], [a, col('b', { type: 'STRNG' })], ['rejected invalid-file']],
])('columns %j to %j', (before, after, expected) => {
  expect(verdicts(before, after)).toEqual(expected);
});

const day = (more = {}) => ({ timePartitioning: { type: 'DAY', field: 'day', ...more } });
it.each<[object, object, string[]]>([
  [{}, day(), ['replaces-table partition-column-changed']],
  [{}, { timePartitioning: { type: 'DAY' } }, ['rejected partitioning-changed']],
  [day(), day({ type: 'MONTH' }), ['rejected partitioning-changed']],
  [day(), day({ expirationMs: '9' }), ['drops-data partition-expiry-shortened']],
  [day({ expirationMs: '9' }), day({ expirationMs: 10 }), ['safe settings-changed']],
  [day({ expirationMs: '9' }), day(), ['safe expiry-removed']],
  [{}, { expirationTime: '1900000000000' }, ['drops-data table-expiry-shortened']],
  [{}, { encryptionConfiguration: { kmsKeyName: 'k' } }, ['replaces-table storage-changed']],
  [{}, { deletionProtection: false }, ['lifts-protection deletion-protection-lifted']],
  [{}, { clustering: { fields: ['a'] }, labels: { a: 'b' } }, ['safe settings-changed']],
  [
    { clustering: { fields: ['a'] } },
    { fields: [col('day', { type: 'DATE' })] },
    ['rejected clustering-column-removed a', 'safe settings-changed'],
  ],
])('table settings %j to %j', (before, after, expected) => {
  const fields = [a, col('day', { type: 'DATE' })];
  expect(verdicts({ fields, ...before }, { fields, ...after })).toEqual(expected);
});

const deleting = (condition: object) => ({
  lifecycle: { rule: [{ action: { type: 'Delete' }, condition }] },
});
const kept = (retentionPeriod: number, isLocked = false) => ({
  retentionPolicy: { retentionPeriod, isLocked },
});
it.each<[string, object, object, string[]]>([
  ['dataset', { location: 'eu' }, { location: 'EU' }, []],
  ['dataset', { location: 'EU' }, { location: 'US' }, ['replaces-table dataset-relocated']],
  ['dataset', {}, { defaultTableExpirationMs: 3_600_000 }, ['safe default-expiry-changed']],
  ['dataset', {}, { maxTimeTravelHours: 48 }, ['lifts-protection time-travel-shortened']],
  ['bucket', {}, { location: 'US' }, ['replaces-table bucket-relocated']],
  ['bucket', deleting({ age: 30 }), deleting({ age: 7 }), ['drops-data lifecycle-deletes-more']],
  [
    'bucket',
    deleting({ age: 7, matchesPrefix: ['tmp/'] }),
    deleting({ age: 30 }),
    ['drops-data lifecycle-deletes-more'],
  ],
  ['bucket', deleting({ age: 7 }), deleting({ age: 30, isLive: false }), ['safe settings-changed']],
  ['bucket', { versioning: { enabled: true } }, {}, ['lifts-protection versioning-disabled']],
  ['bucket', kept(9), kept(8), ['lifts-protection retention-shortened']],
  ['bucket', kept(9), kept(9, true), ['safe retention-locked']],
  ['bucket', kept(9, true), kept(8, true), ['rejected locked-retention-shortened']],
  ['bucket', kept(9, true), kept(9), ['replaces-table retention-unlocked']],
])('%s settings %j to %j', (kind, before, after, expected) => {
  expect(verdicts(before, after, `${kind}s/raw.json`)).toEqual(expected);
});

it('judges added, moved and deleted files', () => {
  const before = {
    [T]: [a],
    'tables/d/gone.json': [b],
    'buckets/old.json': {},
    'datasets/empty.json': {},
    'datasets/d.json': {},
  };
  const after = { 'tables/d/moved.json': [a], 'buckets/new.json': {} };
  expect(
    diff(before, after)
      .map(({ table, rule }) => `${table} ${rule}`)
      .sort(),
  ).toEqual([
    'd.gone table-removed',
    'd.moved table-added',
    'd.t table-moved',
    'empty dataset-removed',
    'new bucket-added',
    'old bucket-removed',
  ]);
});

it('says when deletion protection must be lifted first', () => {
  const atApply = (deletionProtection: boolean) =>
    diff(
      { [T]: { fields: [a], deletionProtection } },
      { [T]: { fields: [b], deletionProtection: false } },
    )[0].atApply;
  expect(atApply(true)).toContain('in an earlier change');
  expect(atApply(false)).not.toContain('in an earlier change');
});

describe('a faulty old file', () => {
  it.each<[unknown, unknown]>([
    ['[{"name": "a",', [a]],
    [
      [a, col('b', { type: 'STRNG', ...REQUIRED })],
      [a, col('b', REQUIRED)],
    ],
    [
      [a, col('b.c', REQUIRED)],
      [a, col('b_c', REQUIRED)],
    ],
    [[a, col('A')], [a]],
    [[a, a], [a]],
    [[col('a', { mode: 'REQURED' })], [col('a', REQUIRED)]],
    [[record([])], [record([col('x', REQUIRED)])]],
    [[], [col('a', REQUIRED)]],
    [
      { fields: [a, col('day', { type: 'DATE' })], ...day({ field: 'dya' }) },
      { fields: [a, col('day', { type: 'DATE' })], ...day() },
    ],
    [
      { fields: [col('day')], ...day() },
      { fields: [col('day', { type: 'DATE' })], ...day() },
    ],
  ])('does not block its mending: %j', (before, after) => {
    expect(verdicts(before, after)).toEqual(['safe faulty-file-mended']);
  });

  it('does not hide the loss of a sound column', () => {
    expect(
      verdicts(
        [a, col('b', { policyTags: { names: ['${tag}'] } }), col('c', { type: 'X' })],
        [col('c')],
      ),
    ).toEqual([
      'drops-data column-removed a',
      'drops-data column-removed b',
      'safe faulty-file-mended',
    ]);
  });

  it.each<[unknown, unknown, string]>([
    [[col('a', { comment: 'x' })], [col('a', REQUIRED)], 'replaces-table mode-changed a'],
    [[col('a', { Mode: 'REPEATED' })], [a], 'replaces-table mode-changed a'],
    [[col('a', { maxLength: '0' })], [col('a', { type: 'DATE' })], 'replaces-table type-changed a'],
    [
      { fields: [a], labels: { v: 1 } },
      { fields: [a], expirationTime: '1000' },
      'drops-data table-expiry-shortened',
    ],
  ])('does not hide another change: %j', (before, after, expected) => {
    expect(verdicts(before, after)).toEqual([expected, 'safe faulty-file-mended']);
  });

  it('with a bad name may be moved, but its deletion counts', () => {
    const before = { 'tables/my-set/t.json': [a] };
    expect(diff(before, { 'tables/my_set/t.json': [a] }).some(isBlocking)).toBe(false);
    expect(diff(before, {})).toMatchObject([{ rule: 'table-removed' }]);
  });
});

describe('an approval', () => {
  const entry = { table: 'd.t', rule: 'column-removed', column: 'b', reason: 'Unused.' };
  const approved = (before: unknown, after: unknown) =>
    diff(
      { [T]: [a, b, col('c')], 'approvals.json': before },
      { [T]: [a], 'approvals.json': after },
    ).map((change) => change.approved);

  it('approves its one change', () => {
    expect(approved([], [entry])).toEqual([true, false]);
    expect(
      approved(
        [],
        [
          { ...entry, rule: 'column-renamed' },
          { ...entry, table: 'd.u' },
        ],
      ),
    ).toEqual([false, false]);
  });

  it('counts only in the change that adds it', () => {
    expect(approved([entry], [{ ...entry, reason: 'Reworded.' }])).toEqual([false, false]);
    expect(approved([entry], [entry, entry])).toEqual([true, false]);
    expect(approved(`[${JSON.stringify(entry)},]`, [entry]).slice(0, 2)).toEqual([false, false]);
  });

  it.each(['Say why this is intended.', '  SAY WHY  this is intended\n', '...'])(
    'does not count with the reason %j, until it gets one',
    (reason) => {
      const pasted = { ...entry, reason };
      const changes = diff({ [T]: [a, b] }, { [T]: [a], 'approvals.json': [pasted] });
      expect(changes.map(isBlocking)).toEqual([true]);
      for (const format of Object.values(DIFF_FORMATS))
        expect(format(changes)).toContain('its reason is still the placeholder');
      expect(readCatalog(catalog({ 'approvals.json': [pasted, entry] })).approvals).toEqual([
        entry,
      ]);
      expect(approved([pasted], [entry])).toEqual([true, false]);
    },
  );

  it('is printed ready to paste', () => {
    const [before, after] = [{ [T]: [a, b], 'buckets/raw.json': {} }, { [T]: [a] }];
    const pasted = DIFF_FORMATS.text(diff(before, after))
      .split('\n')
      .filter((line) => line.startsWith('  {'))
      .join('')
      .replaceAll('Say why this is intended.', 'Unused.');
    expect(
      diff(before, { ...after, 'approvals.json': `[${pasted}]` }).map((change) => change.approved),
    ).toEqual([true, true]);
  });
});

describe('reports', () => {
  const hostile = '<b>@team | #1 ```\n::error::x 100%';
  const changes = () =>
    diff(
      { [T]: [a, col('x | <b> #1\n::y')] },
      {
        [T]: [a],
        'approvals.json': [
          { table: 'd.t', rule: 'column-removed', column: 'x | <b> #1\n::y', reason: hostile },
        ],
      },
    );

  it('keep users’ text as text', () => {
    expect(DIFF_FORMATS.markdown(changes())).toContain(
      'Approved: &lt;b&gt;@\u200bteam \\| #\u200b1 \\`\\`\\`',
    );
    const lines = DIFF_FORMATS.github(changes()).split('\n');
    expect(lines).toEqual([
      expect.stringMatching(/^::warning file=.*%0A::error::x 100%25$/),
      '1 change: 0 safe, 1 approved, 0 blocking.',
    ]);
  });

  it('fit in a pull request comment, with what blocks first', () => {
    const columns = (prefix: string) =>
      Array.from({ length: 1000 }, (_, n) => col(`${prefix}${n}`));
    const comment = DIFF_FORMATS.markdown(diff({ [T]: columns('old') }, { [T]: columns('new') }));
    expect(comment.length).toBeLessThan(65_536);
    expect(comment).toMatch(
      /^<!-- headrace schema diff -->\n### 🛑 2,000 changes.*\n\n.*\n.*\n\| 🛑 replaces-table \| d\.t \| Column "old0"/,
    );
    expect(comment.match(/more\. Run `headrace schema diff`/g)).toHaveLength(4);
  });
});

describe('properties', () => {
  const scalar = fc.record({
    type: fc.constantFrom('STRING', 'int64', 'DECIMAL', 'Bool', 'DATE'),
    mode: fc.constantFrom('', null, 'required', 'REPEATED'),
  });
  const fieldsOf = (depth: number): fc.Arbitrary<object[]> =>
    fc
      .array(
        depth
          ? fc.oneof(
              scalar,
              fc.record({ type: fc.constantFrom('STRUCT', 'RECORD'), fields: fieldsOf(depth - 1) }),
            )
          : scalar,
        { minLength: 2, maxLength: 4 },
      )
      .map((fields) => fields.map((field, n) => ({ name: `c${n}`, ...field })));
  /** Edits the list of columns at some depth. */
  const editing = (fields, [step, ...path]: number[], edit) => {
    const target = fields[step % fields.length];
    return target?.fields
      ? fields.map((field) =>
          field === target ? { ...field, fields: editing(field.fields, path, edit) } : field,
        )
      : edit(fields);
  };
  const holds = (check: (fields: object[], path: number[]) => void) =>
    fc.assert(fc.property(fieldsOf(2), fc.array(fc.nat(3), { maxLength: 2 }), check), {
      numRuns: 25,
    });

  it('a table has no diff with itself or its canonical form', () => {
    holds((fields) => {
      expect(verdicts(fields, { fields: fields.toReversed() })).toEqual([]);
      expect(
        verdicts(fields, providerFields(new Catalog(scratch({ [T]: fields })).table('d.t').fields)),
      ).toEqual([]);
    });
  });

  it('adding an optional column is always safe', () => {
    holds((fields, path) => {
      expect(
        diff({ [T]: fields }, { [T]: editing(fields, path, (list) => [col('added'), ...list]) }),
      ).toMatchObject([{ effect: 'safe' }]);
    });
  });

  it('removing a column never is', () => {
    holds((fields, path) => {
      expect(
        diff({ [T]: fields }, { [T]: editing(fields, path, (list) => list.slice(1)) }).map(
          isBlocking,
        ),
      ).toEqual([true]);
    });
  });
});
