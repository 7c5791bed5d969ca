import { expect, it } from 'vitest';
import { scratch } from '@headrace/test-support';
import { Catalog } from '../check/catalog';
import { diffPaths } from './compare-paths';

const fields = [{ name: 'a', type: 'STRING' }];
function rules(kind, before, after) {
  const catalog = (settings) =>
    scratch({
      'schemas/tables/d/t.json': { fields, ...(kind === 'table' && settings) },
      'schemas/datasets/d.json': kind === 'dataset' ? settings : {},
    });
  return diffPaths(catalog(before), catalog(after)).map(({ rule }) => rule);
}
const key = (kmsKeyName) => ({ encryptionConfiguration: { kmsKeyName } });
const defaultKey = (kmsKeyName) => ({ defaultEncryptionConfiguration: { kmsKeyName } });
const external = (uri) => ({ externalDataConfiguration: { sourceUris: [uri] } });
const collated = { defaultCollation: 'und:ci' };

it.each([
  ['table', key('k'), {}, ['storage-changed']],
  ['table', key('k'), key('l'), ['encryption-key-changed']],
  ['table', {}, external('a'), ['kind-changed']],
  ['table', external('a'), {}, ['kind-changed']],
  ['table', external('a'), external('b'), ['external-source-changed']],
  ['table', {}, { maxStaleness: '0-0 0 4:0:0' }, ['settings-changed']],
  ['table', { resourceTags: { a: 'x' } }, {}, ['resource-tag-removed']],
  ['table', {}, collated, ['column-narrowed', 'settings-changed']],
  ['table', {}, { ...collated, fields: [{ ...fields[0], collation: '' }] }, ['settings-changed']],
  ['dataset', {}, defaultKey('k'), ['settings-changed']],
  ['dataset', defaultKey('k'), {}, ['default-key-removed']],
  ['dataset', defaultKey('k'), defaultKey('l'), ['encryption-key-changed']],
  ['dataset', { defaultPartitionExpirationMs: 9 }, {}, ['default-expiry-removed']],
  ['dataset', {}, collated, ['default-collation-changed']],
  ['dataset', {}, { isCaseInsensitive: true }, ['case-sensitivity-changed']],
  ['dataset', { isCaseInsensitive: true }, {}, ['setting-left-out']],
  ['dataset', {}, { storageBillingModel: 'PHYSICAL' }, ['billing-model-changed']],
  ['dataset', {}, { storageBillingModel: 'LOGICAL', isCaseInsensitive: false, etag: 'e' }, []],
  ['dataset', {}, { resourceTags: { a: 'x' } }, ['settings-changed']],
  ['dataset', { resourceTags: { a: 'x' } }, { resourceTags: { a: 'y' } }, ['resource-tag-removed']],
])('judges a %s from %j to %j', (kind, before, after, expected) => {
  expect(rules(kind, before, after)).toEqual(expected);
});

it.each([
  { view: { query: 'SELECT 1' } },
  { encryptionConfiguration: 'k', maxStaleness: 4, defaultRoundingMode: 1 },
  { externalDataConfiguration: { timeZone: 'UTC', other: 1 } },
  { fields: [{ ...fields[0], generatedColumn: {} }] },
])('opens for a run what the first release opened: %j', (settings) => {
  const catalog = new Catalog(scratch({ 'tables/d/t.json': { fields, ...settings } }));
  expect(catalog.table('d.t').fields).toMatchObject(fields);
});

it.each([
  [collated, { defaultCollation: '' }, {}, ['column-narrowed', 'settings-changed']],
  [collated, {}, { fields: [{ ...fields[0], collation: 'und:ci' }] }, []],
  [defaultKey('k'), key('k'), {}, []],
  [defaultKey('k'), {}, key('l'), ['storage-changed']],
])(
  'in a dataset with %j, a table going from %j to %j gives %j',
  (dataset, before, after, expected) => {
    const catalog = (table) =>
      scratch({
        'schemas/tables/d/t.json': { fields, ...table },
        'schemas/datasets/d.json': dataset,
      });
    expect(diffPaths(catalog(before), catalog(after)).map(({ rule }) => rule)).toEqual(expected);
  },
);
