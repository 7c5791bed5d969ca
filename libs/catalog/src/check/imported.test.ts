import { expect, it } from 'vitest';
import { scratch } from '@headrace/test-support';
import { diffPaths } from '../diff/compare-paths';
import { checkCatalog, checkPaths } from './check-files';
import { readCatalog } from './read-catalog';

const COLUMNS = [{ name: 'id', type: 'STRING' }];
const prod = {
  project: 'acme-prod',
  location: 'EU',
  region: 'europe-west1',
  bucketPrefix: 'acme-prod',
  stateBucket: 'acme-prod-state',
};
const catalog = (imported) =>
  `${scratch({
    'infra/environments.json': { githubRepository: 'acme/data', environments: { prod } },
    'schemas/tables/shop/orders.json': COLUMNS,
    ...(imported && { 'schemas/imported.json': imported }),
  })}/schemas`;

it('reads the record of imports, which is no change to any table', () => {
  const entries = { shop: ['prod'], 'shop.orders': ['prod'] };
  const folder = catalog({ $schema: 'x', ...entries });
  expect(readCatalog(folder).imported).toEqual(new Map(Object.entries(entries)));
  expect(checkPaths([folder]).findings).toEqual([]);
  expect(checkPaths([`${folder}/imported.json`]).findings).toEqual([]);
  expect(diffPaths(catalog(), folder)).toEqual([]);
  expect(diffPaths(catalog({ shop: [] }), folder)).toEqual([]);
  expect(diffPaths(folder, catalog())).toEqual([]);
});

it.each([
  [{ shop: ['prd'] }, 'There is no environment "prd". Did you mean "prod"? There are prod.'],
  [{ 'shop.old': ['prod'] }, '"shop.old" has no file. Remove this line, or import it again.'],
  [{ shop: 'prod' }, '"shop" is "prod", but must be a list in [ ].'],
])('refuses the record %j', (imported, message) => {
  expect(checkCatalog(catalog(imported)).findings).toMatchObject([{ severity: 'error', message }]);
});

it('takes imported.json for a table outside a catalog', () => {
  const [before, after] = [COLUMNS, [{ name: 'id', type: 'DATE' }]].map((columns) =>
    scratch({ 'imported.json': columns }),
  );
  expect(diffPaths(before, after)).toMatchObject([{ table: 'imported', rule: 'type-changed' }]);
});
