import { expect, it } from 'vitest';
import { scratch } from '@headrace/test-support';
import { diffPaths } from '../diff/compare-paths';
import { checkCatalog } from './check-files';
import { contentsIn, readCatalog } from './read-catalog';

const fields = [{ name: 'id', type: 'STRING' }];
const primaryKey = { columns: ['id'] };
const catalog = (files: object) =>
  scratch({
    'infra/environments.json': { environments: { dev: {}, prod: {} } },
    'schemas/tables/lab/t.json': { fields, tableConstraints: { primaryKey } },
    'schemas/datasets/lab.json': { environments: ['dev'] },
    ...Object.fromEntries(Object.entries(files).map(([path, file]) => [`schemas/${path}`, file])),
  }) + '/schemas';
const errors = (files: object) =>
  checkCatalog(catalog(files))
    .findings.filter(({ severity }) => severity === 'error')
    .map(({ message }) => message);
const pipeline = (keys: object) => ({
  'pipelines/p.json': { description: '', parameters: {}, ...keys },
});

it('gives an environment its datasets, their tables and its pipelines', () => {
  const whole = readCatalog(
    catalog({ 'tables/shop/t.json': fields, ...pipeline({ environments: ['prod'] }) }),
  );
  const namesIn = (environment: string) => {
    const { datasets, tables, pipelines } = contentsIn(whole, environment);
    return [...datasets, ...tables, ...pipelines].map((each) => each.id ?? each.name);
  };
  expect(namesIn('dev')).toEqual(['lab', 'shop', 'lab.t', 'shop.t']);
  expect(namesIn('prod')).toEqual(['shop', 'shop.t', 'p']);
});

it('refuses an unknown environment', () => {
  expect(
    errors({
      'datasets/x.json': { environments: ['prd'] },
      ...pipeline({ environments: ['local'] }),
    }),
  ).toEqual([
    'There is no environment "prd". infra/environments.json has dev and prod. Did you mean "prod"?',
    'There is no environment "local". infra/environments.json has dev and prod. The local stack always has everything.',
  ]);
});

it.each([
  { parameters: { out: { type: 'table', default: 'lab.t', help: 'It.' } } },
  { reads: { tables: ['lab.t'] } },
  { writes: { datasets: ['lab'] } },
])('keeps a pipeline to where its tables are: %j', (keys) => {
  expect(errors(pipeline(keys))).toEqual([
    'The pipeline is deployed to every environment, but needs the dataset "lab", which is deployed only to dev. Narrow "environments" in pipelines/p.json, or widen it in datasets/lab.json.',
  ]);
  expect(errors(pipeline({ ...keys, environments: ['dev', 'prod'] }))).toHaveLength(1);
  expect(errors(pipeline({ ...keys, environments: ['dev'] }))).toEqual([]);
  expect(errors(pipeline({ ...keys, environments: [] }))).toEqual([]);
});

it('keeps a foreign key to where its table is', () => {
  const key = {
    referencedTable: { datasetId: 'lab', tableId: 't' },
    columnReferences: [{ referencingColumn: 'id', referencedColumn: 'id' }],
  };
  const files = { 'tables/shop/t.json': { fields, tableConstraints: { foreignKeys: [key] } } };
  expect(errors(files)).toEqual([expect.stringMatching(/^The table .* datasets\/shop.json, or/)]);
  expect(errors({ ...files, 'datasets/shop.json': { environments: ['dev'] } })).toEqual([]);
});

it.each([
  [['dev', 'prod'], ['dev'], ['environment-removed']],
  [undefined, ['dev'], ['environment-removed']],
  [['dev'], [], ['environment-removed']],
  [['dev'], ['dev', 'prod'], ['settings-changed']],
  [['dev'], undefined, ['settings-changed']],
])('judges a dataset that goes from %j to %j', (from, to, rules) => {
  const version = (environments?: string[], approvals = []) =>
    catalog({ 'datasets/lab.json': { environments }, 'approvals.json': approvals });
  expect(diffPaths(version(from), version(to)).map(({ rule }) => rule)).toEqual(rules);
  const approval = { table: 'lab', rule: 'environment-removed', reason: 'Unused there.' };
  const [change] = diffPaths(version(from), version(to, [approval]));
  expect([change.effect, change.approved]).toEqual(
    rules[0] === approval.rule ? ['drops-data', true] : ['safe', false],
  );
});
