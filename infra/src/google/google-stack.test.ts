import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { HISTORY_TABLES, readEnvironments } from '@headrace/catalog';
import { lacks, scratch, workspaceRoot, writeFiles } from '@headrace/test-support';
import { logicalId } from '../terraform/logical-id';
import { runTerraform, terraform } from '../terraform/run.test-util';
import { environmentsWith, synthesize } from './synth.test-util';

const ID = [{ name: 'id', type: 'STRING' }];

const synth = (files: Record<string, unknown>, environment: object = {}) =>
  JSON.parse(
    JSON.stringify(
      synthesize(files, environmentsWith({ labels: { team: 'data' }, ...environment })).stack,
      // The history is in every stack, and has a test of its own.
      (key, value) =>
        key === 'depends_on' || /^(write_)?(table|dataset)_+headrace_/.test(key)
          ? undefined
          : value,
    ),
  );
const all = (stack, type: string) =>
  Object.values<Record<string, never>>(stack.resource[`google_${type}`] ?? {});

const noTerraform = lacks('terraform');

it('makes a table and its dataset from one file, under pinned addresses', () => {
  const stack = synth({
    'tables/shop/orders.json': {
      description: 'Orders.',
      labels: { tier: 'gold' },
      timePartitioning: { field: 'DAY', expirationMs: '1000' },
      requirePartitionFilter: true,
      clustering: { fields: ['total'] },
      fields: [
        { name: 'day', type: 'date', mode: '' },
        { name: 'total', type: 'DECIMAL', precision: 9, scale: 0, fields: [] },
        { name: 'r', type: 'STRUCT', fields: [{ name: 'n', type: 'INT64', mode: 'required' }] },
      ],
    },
  });
  expect(stack.terraform.backend).toEqual({
    gcs: { bucket: 'acme-state', prefix: 'headrace/prod' },
  });
  expect(stack.provider.google).toEqual([
    { project: 'acme-prod', region: 'europe-west1', default_labels: { team: 'data' } },
  ]);
  expect(stack.resource.google_bigquery_dataset).toEqual({
    dataset_shop_a7374cb3: {
      dataset_id: 'shop',
      lifecycle: { ignore_changes: ['access'] },
      location: 'EU',
      delete_contents_on_destroy: false,
    },
  });
  expect(stack.resource.google_bigquery_table).toEqual({
    table_shop_orders_e93baa71: {
      dataset_id: '${google_bigquery_dataset.dataset_shop_a7374cb3.dataset_id}',
      table_id: 'orders',
      description: 'Orders.',
      labels: { tier: 'gold' },
      time_partitioning: { type: 'DAY', field: 'day', expiration_ms: 1000 },
      require_partition_filter: true,
      clustering: ['total'],
      deletion_protection: true,
      schema: JSON.stringify([
        { name: 'day', type: 'DATE', mode: 'NULLABLE' },
        { name: 'total', type: 'NUMERIC', mode: 'NULLABLE', precision: '9' },
        {
          name: 'r',
          type: 'RECORD',
          mode: 'NULLABLE',
          fields: [{ name: 'n', type: 'INTEGER', mode: 'REQUIRED' }],
        },
      ]),
    },
  });
});

it('makes the history, protected and in the environment’s location', () => {
  const { stack } = synthesize({}, environmentsWith());
  expect(all(stack, 'bigquery_dataset')).toMatchObject([
    { dataset_id: '_headrace', location: 'EU', delete_contents_on_destroy: false },
  ]);
  expect(
    all(stack, 'bigquery_table')
      .map((table) => [`_headrace.${table.table_id}`, table.deletion_protection])
      .sort(),
  ).toEqual(HISTORY_TABLES.map(({ id }) => [id, true]).sort());
});

it('makes a closed bucket, with additive readers and writers like a dataset’s', () => {
  const access = { readers: ['group:r@example.com'], writers: ['user:w@example.com'] };
  const stack = synth({
    'datasets/shop.json': { ...access, location: 'Europe-West3' },
    'buckets/raw.json': {
      ...access,
      versioning: true,
      retentionPolicy: { retentionPeriod: '60' },
      lifecycle: { rule: [{ action: { type: 'Delete' }, condition: { age: 0, isLive: false } }] },
    },
  });
  expect(stack.resource.google_storage_bucket).toEqual({
    bucket_raw_f7ab47d9: {
      name: 'acme-raw',
      location: 'EU',
      storage_class: 'STANDARD',
      versioning: { enabled: true },
      retention_policy: { retention_period: 60, is_locked: false },
      lifecycle_rule: [
        {
          action: { type: 'Delete' },
          condition: { age: 0, send_age_if_zero: true, with_state: 'ARCHIVED' },
        },
      ],
      uniform_bucket_level_access: true,
      public_access_prevention: 'enforced',
      force_destroy: false,
    },
  });
  expect(all(stack, 'bigquery_dataset')).toMatchObject([{ location: 'europe-west3' }]);
  const grants = [
    ...all(stack, 'bigquery_dataset_iam_member'),
    ...all(stack, 'storage_bucket_iam_member'),
  ];
  expect(
    grants
      .filter(({ member }) => /example/.test(member))
      .map(({ role, member }) => `${member} ${role}`),
  ).toEqual([
    'group:r@example.com roles/bigquery.dataViewer',
    'user:w@example.com roles/bigquery.dataEditor',
    'group:r@example.com roles/storage.objectViewer',
    'user:w@example.com roles/storage.objectAdmin',
  ]);
  expect(Object.keys(stack.resource).filter((type) => /iam_(binding|policy)/.test(type))).toEqual(
    [],
  );
});

/** Each grant to an account, as its role and the name of what it is on. */
function grantsOf(stack, account: string) {
  const grants = Object.values(stack.resource)
    .flatMap(Object.values)
    .filter(({ member }) => member?.includes(`.${logicalId('account', account)}.`));
  const target = (grant) =>
    (grant.table_id ?? grant.dataset_id ?? grant.bucket ?? grant.repository ?? '').replace(
      /^.*?\.(\w+)_\w{8}\..*/,
      '$1',
    );
  return grants
    .map((grant) => `${grant.role.replace(/^.*role_([A-Za-z]+)_.*/, '$1')} ${target(grant)}`.trim())
    .sort();
}

it('gives a pipeline only what its file names, and two alerts', () => {
  const stack = synth(
    {
      'tables/d/out.json': ID,
      'tables/d/in.json': ID,
      'tables/d/other.json': ID,
      'datasets/ref.json': {},
      'buckets/raw.json': {},
      'pipelines/load.json': {
        description: '',
        parameters: {
          out: { type: 'table', help: '', default: 'd.out' },
          in: { type: 'table', role: 'input', help: '', default: 'd.in' },
          typed: { type: 'csv', help: '', schema: 'd.other' },
        },
        reads: { buckets: ['raw'], datasets: ['ref'] },
        writes: { tables: ['d.out'] },
        alerts: { wrongRecords: 5 },
      },
    },
    { alertEmails: ['ops@example.com'] },
  );
  expect(grantsOf(stack, 'pipeline-load')).toEqual([
    'headraceBucketViewer bucket_raw',
    'headraceWorker',
    'roles/artifactregistry.reader images_pipelines',
    'roles/bigquery.dataEditor table_d_out',
    'roles/bigquery.dataViewer dataset_ref',
    'roles/bigquery.dataViewer table_d_in',
    'roles/bigquery.jobUser',
    'roles/storage.objectViewer bucket_raw',
  ]);
  const jobs =
    'resource.type = "dataflow_job" AND resource.labels.job_name = monitoring.regex.full_match("load(-[0-9].*)?") AND metric.type = "dataflow.googleapis.com/job';
  const alert = (filter: string, threshold_value: number) => ({
    conditions: [{ condition_threshold: { filter, threshold_value, comparison: 'COMPARISON_GT' } }],
    notification_channels: [expect.stringContaining('email_ops_example_com')],
  });
  expect(all(stack, 'monitoring_alert_policy')).toMatchObject([
    alert(`${jobs}/is_failed"`, 0),
    alert(
      `${jobs}/user_counter" AND metric.labels.metric_name = monitoring.regex.full_match("(.*/)?wrong_records")`,
      5,
    ),
  ]);
});

it('spells a federated identity as a dataset needs it, and as a bucket does', () => {
  const set = 'principalSet://iam.googleapis.com/locations/global/workforcePools/p/group/g';
  const one = 'principal://iam.googleapis.com/locations/global/workforcePools/p/subject/s';
  const stack = synth({
    'datasets/d.json': { readers: [set, `iamMember:${set}`], writers: [`iamMember:${one}`] },
    'buckets/raw.json': { readers: [set] },
  });
  const members = (type: string) => all(stack, type).map(({ member }) => member);
  expect(members('bigquery_dataset_iam_member')).toEqual([`iamMember:${set}`, `iamMember:${one}`]);
  expect(members('storage_bucket_iam_member')).toContain(set);
});

it('switches soft delete off for the staging bucket alone', () => {
  const stack = synth({ 'buckets/input.json': {}, 'buckets/staging.json': {} });
  expect(all(stack, 'storage_bucket').map(({ soft_delete_policy }) => soft_delete_policy)).toEqual([
    undefined,
    { retention_duration_seconds: 0 },
  ]);
});

describe('addresses', () => {
  it('keep apart the names that CDKTF would merge or refuse', () => {
    const names = [
      'raw/orders',
      'rawo/rders',
      'a_b/c',
      'a/b_c',
      'a/b c',
      'a/b-c',
      'a/bc',
      'a/café',
      'a/caf',
      'a/注文',
      'a/顧客',
      '1/2',
      'a/Default',
      'a/constructor',
      'a/__proto__',
      `a/${'x'.repeat(200)}1`,
      `a/${'x'.repeat(200)}2`,
    ];
    const { resource } = synth(
      Object.fromEntries(names.map((name) => [`tables/${name}.json`, ID])),
    );
    expect(Object.keys(resource.google_bigquery_table).sort()).toEqual(
      names.map((name) => logicalId('table', name.replace('/', '.'))).sort(),
    );
  });

  it('are always valid and distinct', () => {
    fc.assert(
      fc.property(fc.uniqueArray(fc.string({ unit: 'binary' })), (names) => {
        const ids = names.map((name) => logicalId('table', name));
        expect(new Set(ids.filter((id) => /^[a-z]\w{0,120}$/.test(id))).size).toBe(names.length);
      }),
    );
  });
});

describe('a deleted file', () => {
  const approvals = [
    ['old.a', 'table-removed'],
    ['d.b', 'table-moved'],
    ['d.back', 'table-removed'],
    ['raw', 'bucket-removed'],
  ].map(([table, rule]) => ({ table, rule, reason: 'Unused.' }));
  const removed = () => synth({ 'approvals.json': approvals, 'tables/d/back.json': ID }).removed;

  it('is forgotten once approved, with a dataset that went with it', () => {
    expect(removed()).toEqual(
      [
        `google_bigquery_table.${logicalId('table', 'old.a')}`,
        `google_bigquery_table.${logicalId('table', 'd.b')}`,
        `google_bigquery_dataset.${logicalId('dataset', 'old')}`,
        `google_storage_bucket.${logicalId('bucket', 'raw')}`,
      ].map((from) => ({ from, lifecycle: { destroy: false } })),
    );
  });

  it.skipIf(noTerraform)('is planned by Terraform as forget, never destroy', () => {
    const blocks = removed().map((block) => ({
      ...block,
      from: block.from.replace(/^\w+/, 'terraform_data'),
    }));
    const cwd = scratch({
      'main.tf.json': {
        resource: {
          terraform_data: Object.fromEntries(blocks.map(({ from }) => [from.split('.')[1], {}])),
        },
      },
    });
    terraform(cwd, 'apply', '-auto-approve');
    writeFiles(cwd, { 'main.tf.json': { removed: blocks } });
    terraform(cwd, 'plan', '-out=p');
    expect(
      JSON.parse(terraform(cwd, 'show', '-json', 'p')).resource_changes.map(
        ({ change }) => change.actions,
      ),
    ).toEqual(Array(4).fill(['forget']));
  });
});

it.skipIf(noTerraform)(
  'descriptions come out of Terraform’s evaluation as they were written',
  () => {
    const piece = fc.constantFrom('$', '%', '{', '}', '${x}', '%{if}', '\\', '"', '\\n', '\n', 'é');
    const texts = [
      '${1+1}',
      '$${x}',
      '$$${x}',
      '%%{x}',
      '${TfToken[TOKEN.99999]}',
      '#{TfToken[TOKEN.1]}',
      '&{TfToken[TOKEN.1]}',
      '-1.888154589708815e+289',
      ...fc.sample(fc.string({ unit: piece, minLength: 1 }), 100),
    ];
    const tables = all(
      synth(
        Object.fromEntries(
          texts.map((description, n) => [
            `tables/d/t${n}.json`,
            { description, fields: [{ ...ID[0], description }] },
          ]),
        ),
      ),
      'bigquery_table',
    );
    const value = Object.fromEntries(
      tables.map(({ table_id, description, schema }) => [table_id, [description, schema]]),
    );
    const cwd = scratch({ 'main.tf.json': { output: { texts: { value } } } });
    terraform(cwd, 'apply', '-auto-approve');
    const evaluated = JSON.parse(terraform(cwd, 'output', '-json', 'texts'));
    expect(
      texts.map((_, n) => [
        evaluated[`t${n}`][0],
        JSON.parse(evaluated[`t${n}`][1])[0].description,
      ]),
    ).toEqual(texts.map((text) => [text, text]));
  },
);

describe('refusals', () => {
  it('an invalid catalog, with the findings of schema check', () => {
    expect(() => synth({ 'tables/d/t.json': [{ name: 'a', type: 'STRNG' }] })).toThrow(
      /t\.json:4:13: error \[unknown-type\]/,
    );
  });

  it('an invalid config, and a bucket whose whole name is too long', () => {
    expect(() => synth({}, { project: 'Acme', regoin: '' })).toThrow(
      /"project" is "Acme", but must be a project id/,
    );
    expect(() => synth({ [`buckets/${'x'.repeat(60)}.json`]: {} })).toThrow(
      'must have 3 to 63 characters',
    );
  });

  it.skipIf(noTerraform)('the example’s placeholders, by Terraform itself', () => {
    const [{ project }] = readEnvironments(`${workspaceRoot}/infra/environments.json`);
    const { variable } = synth(
      {},
      { project: project.startsWith('your-') ? project : 'your-project-dev' },
    );
    expect(runTerraform(scratch({ 'main.tf.json': { variable } }), 'plan').stderr).toMatch(
      /placeholders[^]*set project/,
    );
    expect(synth({}).variable.is_configured).toBeUndefined();
  });
});
