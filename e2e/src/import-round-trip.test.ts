// Import, then synth, then back from the provider's attributes by a mapping that shares no code with either.
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import fc from 'fast-check';
import { check } from 'prettier';
import { expect, it } from 'vitest';
import { fakeWarehouse, headrace, scratch, workspaceRoot } from '@headrace/test-support';
import { catalogIn, ENVIRONMENTS } from './support/importing';

const oneOf = (...values) => fc.constantFrom(...values);
const some = (required, optional) =>
  fc.record(
    { ...required, ...optional },
    { requiredKeys: Object.keys(required), noNullPrototype: true },
  );
const text = fc
  .array(oneOf('a', ' ', '"', '\\', '\n', '${x}', '%{y}', 'é', '語', '😀'), {
    minLength: 1,
    maxLength: 5,
  })
  .map((parts) => parts.join(''));
const KEY = { kmsKeyName: 'projects/k/locations/eu/keyRings/r/cryptoKeys/c' };
const collation = oneOf('und:ci');
const roundingMode = oneOf('ROUND_HALF_EVEN', 'ROUND_HALF_AWAY_FROM_ZERO');
const shared = {
  description: text,
  friendlyName: text,
  labels: oneOf({ team: 'data' }, { empty: '', environment: 'other' }),
  resourceTags: oneOf({ '123/cost': 'high' }),
  defaultCollation: collation,
  defaultRoundingMode: roundingMode,
};

const column = (types, optional = {}) =>
  some(
    { type: oneOf(...types), mode: oneOf('NULLABLE', 'REQUIRED', 'REPEATED') },
    { description: text, ...optional },
  );
const leaf = fc.oneof(
  column(['STRING'], {
    maxLength: oneOf('9'),
    collation,
    policyTags: oneOf({ names: ['projects/p/locations/eu/taxonomies/1/policyTags/2'] }),
  }),
  column(['NUMERIC', 'BIGNUMERIC'], { roundingMode }).map((each) => ({
    ...each,
    precision: '9',
    scale: '2',
  })),
  column(['RANGE']).map((each) => ({ ...each, rangeElementType: { type: 'DATE' } })),
  column(['BYTES', 'FLOAT', 'BOOLEAN', 'TIME', 'DATETIME', 'GEOGRAPHY', 'JSON']),
);
const named = (each) =>
  fc
    .array(each, { minLength: 1, maxLength: 4 })
    .map((all) => all.map((one, at) => ({ name: `c${at}`, ...one })));
const record = fc
  .tuple(column(['RECORD']), named(leaf))
  .map(([own, fields]) => ({ ...own, fields }));
const FIXED = [
  { name: 'id', type: 'INTEGER', mode: 'REQUIRED' },
  { name: 'day', type: 'DATE', mode: 'NULLABLE', defaultValueExpression: 'CURRENT_DATE()' },
];
const foreignKey = {
  name: 'fk',
  referencedTable: { projectId: 'acme-prod', datasetId: 'd0', tableId: 'parent' },
  columnReferences: [{ referencingColumn: 'id', referencedColumn: 'id' }],
};
const primaryKey = { columns: ['id'] };

const stored = fc
  .tuple(
    some(
      {
        schema: named(fc.oneof(leaf, record)).map((fields) => ({ fields: [...FIXED, ...fields] })),
      },
      {
        ...shared,
        clustering: oneOf({ fields: ['day', 'id'] }),
        expirationTime: oneOf('9000000000000'),
        encryptionConfiguration: oneOf(KEY),
        tableConstraints: oneOf({ primaryKey }, { primaryKey, foreignKeys: [foreignKey] }),
      },
    ),
    oneOf(
      {},
      { timePartitioning: { type: 'HOUR' } },
      {
        timePartitioning: { type: 'MONTH', field: 'day', expirationMs: '86400000' },
        requirePartitionFilter: true,
      },
      { rangePartitioning: { field: 'id', range: { start: '0', end: '100', interval: '10' } } },
    ),
  )
  .map(([table, partitioning]) => ({ ...table, ...partitioning }));
const external = some(
  {
    type: oneOf('EXTERNAL'),
    schema: oneOf({ fields: [{ name: 'a', type: 'STRING', mode: 'NULLABLE' }] }),
    externalDataConfiguration: some(
      {
        sourceUris: fc.array(
          fc.nat(45).map((length) => `gs://b/${'語'.repeat(length)}*`),
          { minLength: 1, maxLength: 2 },
        ),
        sourceFormat: oneOf('CSV'),
        csvOptions: some(
          { quote: oneOf('', "'") },
          { skipLeadingRows: oneOf('1'), fieldDelimiter: oneOf(';') },
        ),
      },
      { autodetect: oneOf(true), ignoreUnknownValues: oneOf(true), compression: oneOf('GZIP') },
    ),
  },
  { description: text },
);
const dataset = some(
  { location: oneOf('EU', 'US', 'europe-west2') },
  {
    ...shared,
    defaultTableExpirationMs: oneOf('7200000'),
    defaultPartitionExpirationMs: oneOf('86400000'),
    maxTimeTravelHours: oneOf('48'),
    isCaseInsensitive: oneOf(true),
    storageBillingModel: oneOf('PHYSICAL'),
    defaultEncryptionConfiguration: oneOf(KEY),
  },
);

const NOT_SETTINGS = [
  '//',
  'dataset_id',
  'table_id',
  'depends_on',
  'lifecycle',
  'deletion_protection',
  'delete_contents_on_destroy',
];

function asRest(value, key) {
  if (key === 'schema') return { fields: JSON.parse(value) };
  if (key === 'labels' || key === 'resource_tags') return value;
  if (typeof value === 'string') return value.replace(/([$%])\1\{/g, '$1{');
  if (typeof value !== 'object') return typeof value === 'number' ? String(value) : value;
  if (key === 'clustering') return { fields: value };
  if (Array.isArray(value)) return value.map((each) => asRest(each));
  const entries = Object.entries(value).flatMap(([name, inner]) => {
    if (inner === false || (key === 'resource' && NOT_SETTINGS.includes(name))) return [];
    const rest = name.replace(/_(.)/g, (_, letter) => letter.toUpperCase());
    return [[rest, name === 'column_references' ? [asRest(inner)] : asRest(inner, name)]];
  });
  return Object.fromEntries(entries);
}

it('import followed by synth gives back every setting', { timeout: 120_000 }, async () => {
  const live = { 'd0.parent': { schema: { fields: FIXED }, tableConstraints: { primaryKey } } };
  const datasets = fc.sample(dataset, { seed: 1, numRuns: 25 });
  datasets.forEach((each, at) => (live[`d${at}`] = each));
  fc.sample(fc.oneof(stored, stored, external), { seed: 2, numRuns: 150 }).forEach(
    (each, at) => (live[`d${at % 20}.t ${at}`] = each),
  );
  const [cwd, { url }] = [scratch(ENVIRONMENTS), await fakeWarehouse(live)];
  const run = (...args) =>
    headrace(['schema', 'import', ...args, '--env', 'prod', '--bigquery-endpoint', url], { cwd });
  const imported = await run(...datasets.map((_, at) => `d${at}`));
  expect(imported.status, imported.stdout.replace(/^ +schemas.*\n/gm, '')).toBe(0);
  expect((await run('--check')).stdout).toBe('Matching: 25 datasets and 151 tables.\n');
  for (const path of Object.keys(catalogIn(cwd))) {
    const written = readFileSync(`${cwd}/schemas/${path}`, 'utf8');
    expect(await check(written, { parser: 'json', printWidth: 100 }), written).toBe(true);
  }

  await promisify(execFile)(process.execPath, ['--import', 'tsx', 'src/main.ts'], {
    cwd: `${workspaceRoot}/infra`,
    env: {
      ...process.env,
      CDKTF_OUTDIR: `${cwd}/out`,
      HEADRACE_SCHEMAS: `${cwd}/schemas`,
      HEADRACE_ENVIRONMENTS: `${cwd}/infra/environments.json`,
    },
  });
  const stack = JSON.parse(readFileSync(`${cwd}/out/stacks/prod/cdk.tf.json`, 'utf8'));
  expect(stack.import).toHaveLength(Object.keys(live).length);
  for (const { to, id } of stack.import) {
    const name = id.replace('projects/acme-prod/datasets/', '').replace('/tables/', '.');
    const [type, address] = to.split('.');
    // The provider has no such settings for a table, nor a dataset's rounding. They show in the columns.
    const unstated = { type: undefined, defaultRoundingMode: undefined };
    if (name.includes('.')) unstated.defaultCollation = undefined;
    expect(asRest(stack.resource[type][address], 'resource'), name).toEqual({
      ...live[name],
      ...unstated,
    });
  }
});
