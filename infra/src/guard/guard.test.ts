import { describe, expect, it } from 'vitest';
import { approvalsSince } from '@headrace/catalog';
import { commit, repository, scratch } from '@headrace/test-support';
import { guardedDeploy } from './guarded-deploy';
import { judgePlan } from './judge-plan';
import { resourceChanges } from './plan';

const table = (columns: string, more = {}) => ({
  dataset_id: 'd',
  table_id: 't',
  deletion_protection: false,
  schema: JSON.stringify([...columns].map((name) => ({ name, type: 'STRING' }))),
  ...more,
});
const change = (
  type: string,
  actions: string,
  before: object | null,
  after: object | null,
  paths: string[] = [],
) => ({
  address: 'a',
  type: `google_${type}`,
  change: {
    actions: actions.split(' '),
    before,
    after,
    replace_paths: paths.map((path) => [path]),
  },
});
const onTable = (...rest: [string, object | null, object | null, string[]?]) =>
  change('bigquery_table', ...rest);
const approval = (rule: string, column: string | null = null, name = 'd.t') => ({
  table: name,
  rule,
  column,
  reason: 'Meant.',
});
const blocked = (resource, approvals = []) =>
  judgePlan([resource], approvals, { bucketPrefix: 'acme' }).map(({ rule }) => rule);

const bucket = (age: number, enabled = true) => ({
  name: 'acme-raw',
  versioning: [{ enabled }],
  lifecycle_rule: [
    {
      action: [{ type: 'Delete' }],
      condition: [
        { age, created_before: '', matches_prefix: [], with_state: 'ANY', send_age_if_zero: false },
      ],
    },
  ],
});

it.each([
  change('storage_bucket', 'update', bucket(7), bucket(30)),
  onTable('create', null, table('a')),
  onTable('update', table('a'), table('ba')),
  onTable('forget', table('a'), null),
  change('project_iam_member', 'delete', {}, null),
])('lets a harmless change pass (%#)', (resource) => {
  expect(blocked(resource)).toEqual([]);
});

const expiring = (expiration_ms: number) =>
  table('a', { time_partitioning: [{ type: 'DAY', field: '', expiration_ms }] });
it.each([
  [onTable('update', table('ab'), table('a')), approval('column-removed', 'b')],
  [
    change('storage_bucket', 'update', bucket(30), bucket(1)),
    approval('lifecycle-deletes-more', null, 'raw'),
  ],
  [
    change('storage_bucket', 'update', bucket(30), bucket(30, false)),
    approval('versioning-disabled', null, 'raw'),
  ],
  [onTable('update', expiring(0), expiring(5)), approval('partition-expiry-shortened')],
  [onTable('delete create', table('a'), table('b'), ['schema']), approval('column-renamed', 'a')],
  [onTable('create delete', table('a'), table('a')), approval('replaced-in-plan')],
  [
    change(
      'storage_bucket',
      'delete create',
      { name: 'acme-raw', location: 'EU' },
      { location: 'US' },
      ['location'],
    ),
    approval('bucket-relocated', null, 'raw'),
  ],
  [
    change('bigquery_dataset', 'delete create', { dataset_id: 'd' }, {}, ['project']),
    approval('replaced-in-plan', null, 'd'),
  ],
])('stops a loss until it is approved (%#)', (resource, entry) => {
  expect(blocked(resource, [{ ...entry, table: 'other' }])).toEqual([entry.rule]);
  expect(blocked(resource, [entry])).toEqual([]);
});

it('stops a dataset’s move even when approved, since the apply would fail', () => {
  const move = change(
    'bigquery_dataset',
    'delete create',
    { dataset_id: 'd', location: 'EU' },
    { location: 'US' },
    ['location'],
  );
  const approvals = ['dataset-relocated', 'replaced-in-plan'].map((rule) =>
    approval(rule, null, 'd'),
  );
  expect(judgePlan([move], approvals, { bucketPrefix: 'acme' })).toMatchObject([
    { rule: 'blocked-by-guard', message: expect.stringMatching(/from EU to US.*under a new name/) },
  ]);
});

it('does not count an approval that still has the placeholder, and says so', () => {
  const pasted = { ...approval('column-removed', 'b'), reason: ' say why this is intended. ' };
  expect(
    judgePlan([onTable('update', table('ab'), table('a'))], [pasted], { bucketPrefix: 'acme' }),
  ).toMatchObject([
    { rule: 'column-removed', notApproved: expect.stringContaining('still the placeholder') },
  ]);
});

it('does not let an approved drop cover a drifted column, or a replacement', () => {
  const approvals = [approval('column-removed', 'b')];
  expect(blocked(onTable('update', table('abc'), table('a')), approvals)).toEqual([
    'column-removed',
  ]);
  expect(
    blocked(onTable('delete create', table('ab'), table('ac'), ['schema']), approvals),
  ).toEqual(['column-renamed']);
});

it.each([
  onTable('delete', table('a'), null),
  onTable('update', table('a'), table('', { schema: undefined })),
  onTable('delete create', table('a', { deletion_protection: true }), table('b'), ['schema']),
])('never passes a destroy, unknown columns, or a replacement that must fail (%#)', (resource) => {
  expect(
    blocked(resource, [
      approval('table-removed'),
      approval('column-renamed', 'a'),
      approval('blocked-by-guard'),
    ]),
  ).toEqual(['blocked-by-guard']);
});

it.each([
  '',
  'null',
  '{"format_version": "1.0", "values": {}}',
  '{"format_version": "1.2", "planned_values": {}, "errored": true}',
])('does not take %j for an empty plan', (json) => {
  expect(() => resourceChanges(json)).toThrow('not a complete plan');
});

describe('a deploy', () => {
  function deploy(resource: object, planOnly = false) {
    const calls: string[] = [];
    const plan = JSON.stringify({
      format_version: '1.2',
      planned_values: {},
      resource_changes: [resource],
    });
    const run = () =>
      guardedDeploy(
        {
          folder: scratch(),
          bucketPrefix: '',
          approvals: [],
          base: undefined,
          planOnly,
          tables: [],
        },
        (args) => (calls.push(args.join(' ')), plan),
      );
    return { calls, run };
  }

  it('applies the very plan that it guarded', async () => {
    const { calls, run } = deploy(onTable('create', null, table('a')));
    await run();
    expect(calls.slice(2)).toEqual([
      'plan -input=false -lock=true -out=guarded.tfplan',
      'show -json guarded.tfplan',
      'apply -input=false guarded.tfplan',
    ]);
  });

  it('applies nothing when the guard stops it, or when only a plan is asked for', async () => {
    const [stopped, planned] = [
      deploy(onTable('update', table('ab'), table('a'))),
      deploy(onTable('create', null, table('a')), true),
    ];
    await expect(stopped.run()).rejects.toThrow(
      /nothing was applied[^]*"rule": "column-removed", "column": "b"/,
    );
    await planned.run();
    expect([stopped.calls.at(-1), planned.calls.at(-1)]).toEqual(
      Array(2).fill('show -json guarded.tfplan'),
    );
  });
});

it('counts the approvals of every change since the last deploy, and no earlier one', () => {
  const [old, first, second] = ['x', 'a', 'b'].map((column) => approval('column-removed', column));
  const cwd = repository({ 'schemas/approvals.json': [old] });
  const deployed = commit(cwd);
  commit(cwd, { 'schemas/approvals.json': [old, first] });
  commit(cwd, { 'schemas/approvals.json': [old, second] });
  expect(approvalsSince(deployed, `${cwd}/schemas`)).toEqual([first, second]);
});
