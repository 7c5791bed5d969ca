import { expect, it } from 'vitest';
import { lacks, scratch } from '@headrace/test-support';
import { terraform } from '../terraform/run.test-util';
import { importChanges } from './import-changes';
import { judgePlan } from './judge-plan';
import { resourceChanges } from './plan';

const columns = (...names) => JSON.stringify(names.map((name) => ({ name, type: 'STRING' })));
const LIVE = {
  dataset_id: 'shop',
  table_id: 'orders',
  schema: columns('id', 'note'),
  description: 'Orders.',
  friendly_name: '',
  clustering: ['id'],
  encryption_configuration: [],
  deletion_protection: true,
  require_partition_filter: false,
  labels: {},
  terraform_labels: {},
  effective_labels: { team: 'data' },
};

function judged(planned, { live = LIVE, type = 'google_bigquery_table', ...rest } = {}) {
  const after = { ...live, ...planned };
  const change = { actions: ['update'], importing: { id: 'x' }, before: live, after, ...rest };
  const approvals = [{ table: 'shop.orders', rule: 'column-removed', column: 'note', reason: 'r' }];
  return judgePlan([{ address: 'a', type, change }], approvals, { bucketPrefix: 'p' }).map(
    ({ table, message }) => `${table}: ${message.replace(/ Make its file match.*/, '')}`,
  );
}

it('lets through what every import has: the state’s own attributes, and added labels', () => {
  const labels = { team: 'data', environment: 'prod' };
  expect(
    judged({
      schema: columns('note', 'id'),
      friendly_name: null,
      require_partition_filter: null,
      deletion_protection: false,
      labels: { team: 'data' },
      terraform_labels: labels,
      effective_labels: labels,
    }),
  ).toEqual([]);
});

it.each([
  [{ description: null }, 'description is "Orders." now, and none in the plan.'],
  [{ clustering: ['note'] }, 'clustering is ["id"] now, and ["note"] in the plan.'],
  [
    { require_partition_filter: true },
    'require_partition_filter is none now, and true in the plan.',
  ],
  [{ effective_labels: { team: 'x' } }, 'The label team is "data" now, and "x" in the plan.'],
  [{ schema: columns('id') }, 'schema: Column "note" is removed.'],
  [{ schema: columns('id', 'note', 'x') }, 'schema: Column "x" is added as STRING.'],
])('stops an import that also plans %j, whatever is approved', (planned, words) => {
  expect(judged(planned)).toEqual([`shop.orders: Its import would also change it. ${words}`]);
});

it('leaves the same change alone once the table is in the state', () => {
  expect(judged({ description: null }, { importing: undefined })).toEqual([]);
});

it('names the cause of a replacement', () => {
  expect(
    judged(
      { location: 'EU', etag: undefined },
      {
        live: { dataset_id: 'shop', location: 'US', etag: 'e' },
        type: 'google_bigquery_dataset',
        actions: ['delete', 'create'],
        replace_paths: [['location']],
      },
    ),
  ).toEqual([
    'shop: Its import would also replace it, for location. location is "US" now, and "EU" in the plan.',
  ]);
});

it.skipIf(lacks('terraform'))('reads an import in a real plan', () => {
  const cwd = scratch({
    'main.tf.json': {
      import: ['same', 'other'].map((id) => ({ to: `terraform_data.${id}`, id })),
      resource: { terraform_data: { same: {}, other: { input: 'new' } } },
    },
  });
  terraform(cwd, 'plan', '-out=plan');
  const [other, same] = resourceChanges(terraform(cwd, 'show', '-json', 'plan'));
  expect(importChanges('same', same)).toEqual([]);
  expect(importChanges('other', other)[0].message).toContain('input is none now, and "new" in');
});
