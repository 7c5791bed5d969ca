import { expect, it } from 'vitest';
import { JsonFile } from '../read/json-file';
import { readTable } from '../read/read-table';
import { swapLabels } from '../model/swaps';
import { tidyTable } from '../read/tidy-resource';
import { datasetDrift, tableDrift } from './compare-live';

const fields = [{ name: 'id', type: 'STRING' }];
const KEY = { kmsKeyName: 'projects/p/locations/eu/keyRings/r/cryptoKeys/k' };
const key = (projectId, tableId) => ({
  tableConstraints: {
    foreignKeys: [
      {
        referencedTable: { projectId, datasetId: 'd', tableId },
        columnReferences: [{ referencingColumn: 'id', referencedColumn: 'id' }],
      },
    ],
  },
});
const external = (options) => ({
  externalDataConfiguration: { sourceUris: ['gs://b/*'], sourceFormat: 'CSV', ...options },
});
const collated = { schema: { fields: [{ ...fields[0], collation: 'und:ci' }] } };

const tableOf = (id, settings) =>
  readTable(id, new JsonFile({ path: id, read: () => JSON.stringify({ fields, ...settings }) }))
    .table;

it.each([
  [{ labels: { a: '1', b: '2' } }, { labels: { a: '1' } }, {}, []],
  [{ labels: { a: '2' } }, { labels: { a: '1' } }, {}, ['settings-changed']],
  [collated, {}, { defaultCollation: 'und:ci' }, []],
  [{}, { fields: [{ name: 'key', type: 'STRING', was: 'id' }] }, {}, ['rename-declared']],
  [{}, { fields: [{ name: 'id', type: 'STRING', was: 'key' }] }, {}, []],
  [collated, {}, {}, ['column-narrowed']],
  [{ encryptionConfiguration: KEY }, {}, { defaultKmsKeyName: KEY.kmsKeyName }, []],
  [{ encryptionConfiguration: KEY }, {}, {}, ['storage-changed']],
  [external({ csvOptions: { quote: '"' } }), external({ autodetect: false }), {}, []],
  [external({ csvOptions: { quote: '' } }), external({}), {}, ['external-source-changed']],
  [key('p', 'parent'), key(undefined, 'parent'), {}, []],
  [{}, key(undefined, 'parent'), {}, ['key-added']],
  [{}, key(undefined, 'circle'), {}, []],
  [{}, key(undefined, 't'), {}, []],
])('compares the live %j with the file %j in the dataset %j', (live, file, dataset, rules) => {
  const changes = tableDrift({ schema: { fields }, ...live }, tableOf('d.t', file), {
    project: 'p',
    liveDataset: { location: 'EU' },
    dataset,
    tableOf: (id) => (id === 'd.circle' ? tableOf(id, key(undefined, 't')) : undefined),
  });
  expect(changes.map(({ rule }) => rule)).toEqual(rules);
});

it.each([
  [{ maxTimeTravelHours: '168', storageBillingModel: 'LOGICAL' }, { readers: ['domain:a.b'] }, []],
  [{}, { isCaseInsensitive: false, defaultRoundingMode: 'ROUND_HALF_EVEN' }, []],
  [{ location: 'US' }, {}, ['dataset-relocated']],
  [{ isCaseInsensitive: true }, {}, ['case-sensitivity-changed']],
])('compares the live dataset %j with the file %j', (live, file, rules) => {
  const changes = datasetDrift(
    { location: 'EU', ...live },
    { name: 'd', ...file },
    { location: 'eu' },
  );
  expect(changes.map(({ rule }) => rule)).toEqual(rules);
});

it('takes only the dataset’s very default for an inherited expiry', () => {
  const fields = [{ name: 'a', type: 'DATE', mode: 'NULLABLE' }];
  const file = { id: 'd.t', fields, timePartitioning: { type: 'DAY' }, deletionProtection: true };
  const liveDataset = { defaultTableExpirationMs: '9000000', defaultPartitionExpirationMs: '500' };
  const drift = (expirationTime, expirationMs) =>
    tableDrift(
      {
        schema: { fields },
        creationTime: '1',
        expirationTime,
        timePartitioning: { type: 'DAY', expirationMs },
      },
      file,
      { project: 'p', liveDataset, tableOf: () => undefined },
    ).length;
  expect([drift('9000001', '500'), drift('77', '500'), drift('9000001', '1')]).toEqual([0, 1, 1]);
});

it('knows a live table’s swap by a label that an import leaves out', () => {
  const [a, b] = ['a', 'b'].map((name) => ({ name, type: 'STRING' }));
  const file = tableOf('d.t', {
    fields: [
      { ...a, was: 'b' },
      { ...b, was: 'a' },
    ],
  });
  const context = { project: 'p', liveDataset: {}, tableOf: () => undefined };
  const live = { schema: { fields: [a, b] } };
  const swapped = { ...live, labels: swapLabels(file) };
  expect(tableDrift(live, file, context)).toMatchObject([
    { effect: 'migrates' },
    { effect: 'migrates' },
  ]);
  expect(tableDrift(swapped, file, context)).toEqual([]);
  expect(tidyTable(swapped, context).labels).toBeUndefined();
});
