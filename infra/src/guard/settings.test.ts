import { expect, it } from 'vitest';
import { commit, repository, scratch } from '@headrace/test-support';
import { askedForSince } from './asked-for';
import { guardedDeploy } from './guarded-deploy';

const schema = (more = {}) => JSON.stringify([{ name: 'a', type: 'STRING', ...more }]);
const USUAL = {
  table: { dataset_id: 'd', table_id: 't', deletion_protection: true, schema: schema() },
  dataset: { dataset_id: 'd', max_time_travel_hours: '168', is_case_insensitive: false },
};

/** What a deploy says when it stops, or '' if it goes ahead. */
async function stop(kind, before, after, replacedFor = undefined, approvals = []) {
  const change = {
    actions: replacedFor ? ['delete', 'create'] : ['update'],
    before: { ...USUAL[kind], ...before },
    after: { ...USUAL[kind], ...after },
    replace_paths: replacedFor && [[replacedFor]],
  };
  const resource_changes = [{ address: 'a', type: `google_bigquery_${kind}`, change }];
  const plan = JSON.stringify({ format_version: '1.2', planned_values: {}, resource_changes });
  try {
    const deploy = {
      folder: scratch(),
      bucketPrefix: '',
      approvals,
      base: 'b',
      planOnly: true,
      tables: [],
    };
    await guardedDeploy(deploy, () => plan);
    return '';
  } catch (error) {
    return error.message;
  }
}

const key = (kms_key_name) => ({ encryption_configuration: [{ kms_key_name }] });
const defaultKey = (kms_key_name) => ({ default_encryption_configuration: [{ kms_key_name }] });
const external = {
  external_data_configuration: [
    {
      source_uris: ['gs://b/*'],
      autodetect: false,
      schema: '',
      csv_options: [{ quote: '', skip_leading_rows: 1 }],
      json_options: [],
    },
  ],
};
const primary = { primary_key: [{ columns: ['a'] }] };
const foreign = {
  referenced_table: [{ project_id: 'p', dataset_id: 'd', table_id: 'u' }],
  column_references: [{ referencing_column: 'a', referenced_column: 'b' }],
};
const TAG = 'projects/p/locations/eu/taxonomies/1/policyTags/2';

it.each([
  [
    'table',
    key('k'),
    {},
    'storage-changed',
    'schemas/tables/d/t.json "encryptionConfiguration": {"kmsKeyName":"k"}',
    'encryption_configuration',
  ],
  [
    'table',
    {},
    key('k'),
    'storage-changed',
    'take "encryptionConfiguration" out',
    'encryption_configuration',
  ],
  ['table', key('k'), key('l'), 'encryption-key-changed', '{"kmsKeyName":"k"}'],
  [
    'table',
    { resource_tags: { 'p/a': 'x' } },
    { resource_tags: null },
    'resource-tag-removed',
    '"resourceTags": {"p/a":"x"}',
  ],
  [
    'table',
    { table_constraints: [primary] },
    {},
    'live-key-removed',
    '"tableConstraints": {"primaryKey":{"columns":["a"]}}',
  ],
  [
    'table',
    { table_constraints: [{ ...primary, foreign_keys: [foreign] }] },
    { table_constraints: [primary] },
    'live-key-removed',
    '"foreignKeys":[{"referencedTable":{"projectId":"p","datasetId":"d","tableId":"u"},"columnReferences":[{"referencingColumn":"a","referencedColumn":"b"}]}]',
  ],
  [
    'table',
    external,
    {},
    'kind-changed',
    '{"sourceUris":["gs://b/*"],"csvOptions":{"quote":"","skipLeadingRows":1}}',
  ],
  ['table', {}, external, 'kind-changed', 'take "externalDataConfiguration" out'],
  [
    'table',
    { time_partitioning: [{ type: 'DAY', field: 'a', expiration_ms: 0 }] },
    {},
    'partition-column-changed',
    '"timePartitioning": {"type":"DAY","field":"a"}',
    'time_partitioning',
  ],
  [
    'table',
    { range_partitioning: [{ field: 'a', range: [{ start: 0, end: 9, interval: 1 }] }] },
    {},
    'partition-column-changed',
    '"rangePartitioning": {"field":"a","range":{"start":0,"end":9,"interval":1}}',
    'range_partitioning',
  ],
  [
    'table',
    { schema: schema({ collation: 'und:ci' }) },
    {},
    'column-narrowed',
    'column "a" in schemas/tables/d/t.json "collation": "und:ci"',
  ],
  [
    'table',
    { schema: schema({ policyTags: { names: [TAG] } }) },
    {},
    'policy-tag-removed',
    `"policyTags": {"names":["${TAG}"]}`,
  ],
  [
    'dataset',
    {},
    { max_time_travel_hours: '48' },
    'time-travel-shortened',
    'schemas/datasets/d.json "maxTimeTravelHours": 168',
  ],
  [
    'dataset',
    defaultKey('k'),
    {},
    'default-key-removed',
    '"defaultEncryptionConfiguration": {"kmsKeyName":"k"}',
  ],
  ['dataset', defaultKey('k'), defaultKey('l'), 'encryption-key-changed', '{"kmsKeyName":"k"}'],
  [
    'dataset',
    { default_table_expiration_ms: 9 },
    {},
    'live-expiry-changed',
    '"defaultTableExpirationMs": 9',
  ],
  [
    'dataset',
    { default_partition_expiration_ms: 0 },
    { default_partition_expiration_ms: 9 },
    'live-expiry-changed',
    'take "defaultPartitionExpirationMs" out',
  ],
  [
    'dataset',
    { is_case_insensitive: true },
    {},
    'case-sensitivity-changed',
    '"isCaseInsensitive": true',
  ],
  [
    'dataset',
    { storage_billing_model: 'PHYSICAL' },
    { storage_billing_model: 'LOGICAL' },
    'billing-model-changed',
    '"storageBillingModel": "PHYSICAL"',
  ],
  [
    'dataset',
    { resource_tags: { a: 'x' } },
    { resource_tags: { a: 'y' } },
    'resource-tag-removed',
    '{"a":"x"}',
  ],
])(
  'stops a %s’s lost setting, and gives only the live value as the cure (%#)',
  async (kind, before, after, rule, cure, replacedFor = undefined) => {
    const message = await stop(kind, before, after, replacedFor);
    expect(message.match(/\[[a-z-]+\]/g)).toEqual([`[${rule}]`]);
    expect(message).toContain(cure);
    expect(message).not.toMatch(/deletionProtection|approvals\.json/);

    const approvals = [null, 'a'].map((column) => ({
      table: kind === 'table' ? 'd.t' : 'd',
      rule,
      column,
      reason: 'Meant.',
    }));
    const approved = await stop(kind, before, after, replacedFor, approvals);
    if (replacedFor) expect(approved).toContain('"deletionProtection": false');
    else expect(approved).toBe('');
  },
);

it.each([
  ['table', {}, { resource_tags: { a: 'x' }, table_constraints: [primary] }],
  ['dataset', { max_time_travel_hours: '48' }, defaultKey('k')],
  [
    'dataset',
    { storage_billing_model: '', resource_tags: {} },
    { storage_billing_model: 'LOGICAL', resource_tags: null },
  ],
])('lets a %s gain a setting (%#)', async (kind, before, after) => {
  expect(await stop(kind, before, after)).toBe('');
});

it('takes no key or default expiry for drift when a change to its file asks for it', async () => {
  const fields = [{ name: 'a', type: 'STRING' }];
  const cwd = repository({
    'schemas/tables/d/t.json': { fields, tableConstraints: { primaryKey: { columns: ['a'] } } },
    'schemas/datasets/d.json': {},
  });
  const deployed = commit(cwd);
  expect(askedForSince(deployed, `${cwd}/schemas`)).toEqual([]);
  commit(cwd, {
    'schemas/tables/d/t.json': fields,
    'schemas/datasets/d.json': { defaultPartitionExpirationMs: 9 },
  });
  const asked = askedForSince(deployed, `${cwd}/schemas`);
  expect(await stop('table', { table_constraints: [primary] }, {}, undefined, asked)).toBe('');
  expect(await stop('dataset', {}, { default_partition_expiration_ms: 9 }, undefined, asked)).toBe(
    '',
  );
});

it('finds nothing asked for in a catalog without tables', () => {
  const cwd = repository({ 'schemas/approvals.json': [] });
  expect(askedForSince(commit(cwd), `${cwd}/schemas`)).toEqual([]);
});

it('does not make a table of a live view', async () => {
  expect(await stop('table', { view: [{ query: 'SELECT 1' }] }, {})).toContain(
    'a table of a live VIEW',
  );
});
