// Nothing is dropped between a file and the stack.
import { readFileSync } from 'node:fs';
import ts from 'typescript';
import { describe, expect, it } from 'vitest';
import { checkCatalog, FATES } from '@headrace/catalog';
import { scratch, workspaceRoot } from '@headrace/test-support';
import { logicalId } from '../terraform/logical-id';
import released from './released-stack.json';
import { once, synthesize } from './synth.test-util';

const path = `${workspaceRoot}/node_modules/@google-cloud/bigquery/build/src/types.d.ts`;
const source = ts.createSourceFile(path, readFileSync(path, 'utf8'), ts.ScriptTarget.Latest);
const types = new Map();
const collect = (node) =>
  void (ts.isTypeAliasDeclaration(node)
    ? types.set(node.name.text, node.type)
    : ts.forEachChild(node, collect));
collect(source);

/** Each key of a type, as deep as the keys are applied, with the JSON that leads to it. */
function keysOf(type, fates, at = '', wrap = (value) => value) {
  if (ts.isTypeReferenceNode(type)) {
    const name = type.typeName.getText(source);
    if (name === 'Array') return keysOf(type.typeArguments[0], fates, at, (value) => wrap([value]));
    return name === 'ITableFieldSchema' ? [] : keysOf(types.get(name), fates, at, wrap);
  }
  return (type.members ?? []).filter(ts.isPropertySignature).flatMap(({ name, type: inner }) => {
    const [key, holding] = [at + name.text, (value) => wrap({ [name.text]: value })];
    const isApplied = fates[key]?.fate === 'applied';
    return [{ key, holding }, ...(isApplied ? keysOf(inner, fates, `${key}.`, holding) : [])];
  });
}
const KEYS = {
  table: keysOf(types.get('ITable'), FATES.table),
  field: keysOf(types.get('ITableFieldSchema'), FATES.field),
  dataset: keysOf(types.get('IDataset'), FATES.dataset),
};

const column = { name: 'a', type: 'STRING' };
const catalogWith = {
  table: (more) => ({
    'tables/d/t.json': {
      ...more,
      schema: { fields: [column], ...more.schema },
      externalDataConfiguration: more.externalDataConfiguration && {
        sourceUris: ['gs://b/*'],
        ...more.externalDataConfiguration,
      },
    },
  }),
  field: (more) => ({ 'tables/d/t.json': [{ ...column, ...more }] }),
  dataset: (more) => ({ 'tables/d/t.json': [column], 'datasets/d.json': more }),
};

function synth(catalog) {
  const { resource } = synthesize(catalog, released.environments).stack;
  const table = resource.google_bigquery_table[logicalId('table', 'd.t')];
  const dataset = resource.google_bigquery_dataset[logicalId('dataset', 'd')];
  return { table, dataset, fields: JSON.parse(table.schema as string) };
}

describe.each(['table', 'field', 'dataset'])('each key of a %s', (resource) => {
  const having = (fate) => KEYS[resource].filter(({ key }) => FATES[resource][key]?.fate === fate);
  const rulesOf = (more) =>
    checkCatalog(scratch(catalogWith[resource](more))).findings.map(({ rule }) => rule);

  it('has a fate', () => {
    expect(KEYS[resource].length).toBeGreaterThan(20);
    expect(KEYS[resource].map(({ key }) => key).filter((key) => !FATES[resource][key])).toEqual([]);
  });

  it('is refused, warned of or ignored as its fate says', () => {
    for (const { key, holding } of having('refused'))
      expect(rulesOf(holding('x')), key).toContain('refused-key');
    for (const { key, holding } of having('left-alone'))
      expect(rulesOf(holding([{}])), key).toEqual(['unmanaged-key']);
    for (const { key, holding } of having('output-only'))
      expect(rulesOf(holding('x')), key).toEqual([]);
  });
});

const KEY = 'projects/p/locations/eu/keyRings/r/cryptoKeys/k';
const TAG = 'projects/p/locations/eu/taxonomies/1/policyTags/2';
const FIELDS = [
  { name: 'id', type: 'INTEGER', mode: 'REQUIRED', description: 'Its id.' },
  { name: 'day', type: 'DATE', mode: 'NULLABLE', defaultValueExpression: 'CURRENT_DATE()' },
  { name: 's', type: 'STRING', mode: 'NULLABLE', maxLength: '5', collation: 'und:ci' },
  { name: 'p', type: 'BYTES', mode: 'NULLABLE', policyTags: { names: [TAG] } },
  { name: 'q', type: 'BYTES', mode: 'NULLABLE', categories: { names: ['c'] } },
  { name: 'r', type: 'BYTES', mode: 'NULLABLE', dataPolicies: [{ name: 'masked' }] },
  { name: 'span', type: 'RANGE', mode: 'NULLABLE', rangeElementType: { type: 'DATE' } },
  {
    name: 'n',
    type: 'NUMERIC',
    mode: 'NULLABLE',
    precision: '9',
    scale: '2',
    roundingMode: 'ROUND_HALF_EVEN',
  },
  { name: 'in', type: 'RECORD', mode: 'REPEATED', fields: [{ ...column, mode: 'NULLABLE' }] },
];
const external = (rest, provider) => [
  { externalDataConfiguration: { sourceUris: ['gs://b/*'], ...rest } },
  { external_data_configuration: { source_uris: ['gs://b/*'], autodetect: false, ...provider } },
];
const DEFAULTS = { defaultCollation: 'und:ci', defaultRoundingMode: 'ROUND_HALF_EVEN' };
const cell = { type: 'STRING', encoding: 'TEXT' };

/** A file's settings, and what Terraform gets for them. */
const TABLES = [
  [
    { description: 'D', friendlyName: 'F', labels: { a: 'b' }, expirationTime: '1900000000000' },
    { description: 'D', friendly_name: 'F', labels: { a: 'b' }, expiration_time: 1.9e12 },
  ],
  [
    {
      timePartitioning: {
        type: 'MONTH',
        field: 'day',
        expirationMs: '7',
        requirePartitionFilter: true,
      },
    },
    {
      time_partitioning: { type: 'MONTH', field: 'day', expiration_ms: 7 },
      require_partition_filter: true,
    },
  ],
  [
    {
      rangePartitioning: { field: 'id', range: { start: '0', end: '90', interval: '3' } },
      requirePartitionFilter: true,
      clustering: { fields: ['day'] },
    },
    {
      range_partitioning: { field: 'id', range: { start: 0, end: 90, interval: 3 } },
      require_partition_filter: true,
      clustering: ['day'],
    },
  ],
  [
    {
      encryptionConfiguration: { kmsKeyName: KEY },
      resourceTags: { 'p/env': 'prod' },
      maxStaleness: '0-0 0 4:0:0',
    },
    {
      encryption_configuration: { kms_key_name: KEY },
      resource_tags: { 'p/env': 'prod' },
      max_staleness: '0-0 0 4:0:0',
    },
  ],
  [
    {
      tableConstraints: {
        primaryKey: { columns: ['id'] },
        foreignKeys: [
          {
            name: 'fk',
            referencedTable: { projectId: 'other', datasetId: 'e', tableId: 'u' },
            columnReferences: [{ referencingColumn: 'id', referencedColumn: 'key' }],
          },
        ],
      },
    },
    {
      table_constraints: {
        primary_key: { columns: ['id'] },
        foreign_keys: [
          {
            name: 'fk',
            referenced_table: { project_id: 'other', dataset_id: 'e', table_id: 'u' },
            column_references: { referencing_column: 'id', referenced_column: 'key' },
          },
        ],
      },
    },
  ],
  [
    { ...DEFAULTS, schema: { fields: [column, { name: 'n', type: 'BIGNUMERIC' }] } },
    {
      schema:
        '[{"name":"a","type":"STRING","mode":"NULLABLE","collation":"und:ci"},{"name":"n","type":"BIGNUMERIC","mode":"NULLABLE","roundingMode":"ROUND_HALF_EVEN"}]',
    },
  ],
  external(
    {
      sourceFormat: 'CSV',
      autodetect: true,
      compression: 'GZIP',
      connectionId: 'p.eu.c',
      fileSetSpecType: 'FILE_SET_SPEC_TYPE_FILE_SYSTEM_MATCH',
      ignoreUnknownValues: true,
      maxBadRecords: 3,
      metadataCacheMode: 'MANUAL',
    },
    {
      source_format: 'CSV',
      autodetect: true,
      compression: 'GZIP',
      connection_id: 'p.eu.c',
      file_set_spec_type: 'FILE_SET_SPEC_TYPE_FILE_SYSTEM_MATCH',
      ignore_unknown_values: true,
      max_bad_records: 3,
      metadata_cache_mode: 'MANUAL',
    },
  ),
  external(
    {
      csvOptions: {
        allowJaggedRows: true,
        allowQuotedNewlines: true,
        encoding: 'ISO-8859-1',
        fieldDelimiter: ';',
        quote: '',
        skipLeadingRows: '2',
      },
    },
    {
      csv_options: {
        allow_jagged_rows: true,
        allow_quoted_newlines: true,
        encoding: 'ISO-8859-1',
        field_delimiter: ';',
        quote: '',
        skip_leading_rows: 2,
      },
    },
  ),
  external(
    { csvOptions: { skipLeadingRows: 1, preserveAsciiControlCharacters: false } },
    { csv_options: { skip_leading_rows: 1, quote: '"' } },
  ),
  external(
    { jsonExtension: 'GEOJSON', jsonOptions: { encoding: 'UTF-16LE' }, objectMetadata: 'SIMPLE' },
    {
      json_extension: 'GEOJSON',
      json_options: { encoding: 'UTF-16LE' },
      object_metadata: 'SIMPLE',
    },
  ),
  external(
    {
      avroOptions: { useAvroLogicalTypes: true },
      referenceFileSchemaUri: 'gs://b/1',
      parquetOptions: { enableListInference: true, enumAsString: false },
    },
    {
      avro_options: { use_avro_logical_types: true },
      reference_file_schema_uri: 'gs://b/1',
      parquet_options: { enable_list_inference: true, enum_as_string: false },
    },
  ),
  external(
    {
      googleSheetsOptions: { range: 'A1:B2', skipLeadingRows: '1' },
      hivePartitioningOptions: {
        mode: 'AUTO',
        requirePartitionFilter: true,
        sourceUriPrefix: 'gs://b',
        fields: ['day'],
      },
    },
    {
      google_sheets_options: { range: 'A1:B2', skip_leading_rows: 1 },
      hive_partitioning_options: {
        mode: 'AUTO',
        require_partition_filter: true,
        source_uri_prefix: 'gs://b',
      },
    },
  ),
  external(
    {
      bigtableOptions: {
        ignoreUnspecifiedColumnFamilies: true,
        outputColumnFamiliesAsJson: false,
        readRowkeyAsString: true,
        columnFamilies: [
          {
            ...cell,
            familyId: 'f',
            onlyReadLatest: true,
            columns: [
              {
                ...cell,
                qualifierString: 'q',
                qualifierEncoded: 'cQ==',
                fieldName: 'n',
                onlyReadLatest: false,
              },
            ],
          },
        ],
      },
    },
    {
      bigtable_options: {
        ignore_unspecified_column_families: true,
        output_column_families_as_json: false,
        read_rowkey_as_string: true,
        column_family: [
          {
            ...cell,
            family_id: 'f',
            only_read_latest: true,
            column: [
              {
                ...cell,
                qualifier_string: 'q',
                qualifier_encoded: 'cQ==',
                field_name: 'n',
                only_read_latest: false,
              },
            ],
          },
        ],
      },
    },
  ),
];
const DATASET = {
  ...DEFAULTS,
  location: 'asia-east1',
  description: 'D',
  friendlyName: 'F',
  labels: { a: 'b' },
  defaultTableExpirationMs: '3600000',
  defaultPartitionExpirationMs: '7',
  maxTimeTravelHours: 48,
  isCaseInsensitive: true,
  storageBillingModel: 'PHYSICAL',
  resourceTags: { 'p/env': 'prod' },
  defaultEncryptionConfiguration: { kmsKeyName: KEY },
};

describe('an applied key', () => {
  const pathsIn = (value, at = '') =>
    Array.isArray(value)
      ? value.flatMap((entry) => pathsIn(entry, at))
      : Object.entries(typeof value === 'object' ? value : {}).flatMap(([key, inner]) => [
          at + key,
          ...pathsIn(inner, `${at}${key}.`),
        ]);

  it.each([
    ['table', TABLES.map(([file]) => file)],
    ['field', FIELDS],
    ['dataset', DATASET],
  ])('of a %s has a case below', (resource, cases) => {
    const covered = pathsIn(cases);
    const applied = Object.keys(FATES[resource]).filter(
      (key) => FATES[resource][key].fate === 'applied',
    );
    expect(applied.filter((key) => !covered.includes(key))).toEqual([]);
  });

  const plain = once(() => synth({ 'tables/d/t.json': FIELDS }));

  it('of a column arrives', () => expect(plain().fields).toEqual(FIELDS));

  it.each(TABLES)('of a table arrives (%#)', (file, attributes) => {
    const { table } = synth({ 'tables/d/t.json': { schema: { fields: FIELDS }, ...file } });
    expect(table).toEqual({ ...plain().table, ...attributes });
  });

  it('of a dataset arrives, and its tables inherit without a replacement or a lasting change', () => {
    const { dataset, table, fields } = synth({
      'datasets/d.json': { ...DATASET, etag: 'e', access: [{ role: 'OWNER', domain: 'a.b' }] },
      'tables/d/t.json': {
        clustering: { fields: ['clustered'] },
        fields: [
          { name: 'in', type: 'RECORD', fields: [column, { name: 'n', type: 'NUMERIC' }] },
          { name: 'clustered', type: 'STRING' },
          { name: 'older', type: 'STRING', collation: '' },
          { name: 'm', type: 'NUMERIC', roundingMode: 'ROUNDING_MODE_UNSPECIFIED' },
        ],
      },
    });
    expect(dataset).toEqual({
      ...plain().dataset,
      location: 'asia-east1',
      description: 'D',
      friendly_name: 'F',
      labels: { a: 'b' },
      default_table_expiration_ms: 3_600_000,
      default_partition_expiration_ms: 7,
      max_time_travel_hours: '48',
      default_collation: 'und:ci',
      is_case_insensitive: true,
      storage_billing_model: 'PHYSICAL',
      resource_tags: { 'p/env': 'prod' },
      default_encryption_configuration: { kms_key_name: KEY },
      lifecycle: { ignore_changes: ['access'] },
    });
    expect(table.lifecycle).toMatchObject({ ignore_changes: ['encryption_configuration'] });
    const [record, ...others] = fields;
    expect(
      [...record.fields, ...others].map((each) => each.collation ?? each.roundingMode),
    ).toEqual(['und:ci', 'ROUND_HALF_EVEN', undefined, undefined, undefined]);
  });

  it('keeps text as text', () => {
    const [text, safe] = ['${a}%{b}', '$${a}%%{b}'];
    const tags = { resourceTags: { [text]: text } };
    const { table, dataset } = synth({
      'datasets/d.json': { ...tags, defaultEncryptionConfiguration: { kmsKeyName: text } },
      'tables/d/t.json': {
        ...tags,
        fields: [column],
        encryptionConfiguration: { kmsKeyName: text },
        externalDataConfiguration: { sourceUris: [text], googleSheetsOptions: { range: text } },
      },
    });
    const [key, resource_tags] = [{ kms_key_name: safe }, { [safe]: safe }];
    expect(dataset).toMatchObject({ resource_tags, default_encryption_configuration: key });
    expect(table).toMatchObject({
      resource_tags,
      encryption_configuration: key,
      external_data_configuration: { source_uris: [safe], google_sheets_options: { range: safe } },
    });
  });
});

it.each([
  { type: 'VIEW', fields: [column] },
  { type: 'MATERIALIZED_VIEW', fields: [column] },
  { type: 'SNAPSHOT', fields: [column], snapshotDefinition: { snapshotTime: 'then' } },
  { type: 'EXTERNAL', fields: [column] },
])('makes no empty table of a $type', (file) => {
  expect(() => synth({ 'tables/d/t.json': file })).toThrow('refused-key');
});
