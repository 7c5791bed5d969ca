import { expect, it } from 'vitest';
import { scratch } from '@headrace/test-support';
import { providerFields } from '../read/provider-form';
import { Catalog } from './catalog';
import { checkCatalog, checkPaths } from './check-files';

const catalog = (file: object) => `${scratch({ 'schemas/tables/d/t.json': file })}/schemas`;
const findings = (file: object) =>
  checkCatalog(catalog(file)).findings.map(({ rule, message }) => `${rule}: ${message}`);
const col = (name: string, was?: unknown, more = {}) => ({ name, type: 'STRING', was, ...more });

it.each([
  [{ name: 'a' }, [{ name: 'a' }]],
  ['a', [{ name: 'a' }]],
  [{ name: 'B' }, [{ name: 'B' }]],
  [{ name: null, type: 'int64' }, [{ type: 'INTEGER' }]],
  [
    ['x', { name: 'a', type: 'Bool' }],
    [{ name: 'x' }, { name: 'a', type: 'BOOLEAN' }],
  ],
  [null, undefined],
])('reads %j, and keeps it from Terraform', (was, expected) => {
  const file = [col('b', was)];
  expect(findings(file)).toEqual([]);
  const { fields } = new Catalog(catalog(file)).table('d.t');
  expect(fields[0].was).toEqual(expected);
  expect(providerFields(fields)).toEqual([{ name: 'b', type: 'STRING', mode: 'NULLABLE' }]);
});

it.each([
  [[col('b', {})], /^invalid-was: "was" says nothing/],
  [[col('b', [])], /^invalid-was: "was" says nothing/],
  [[col('b', '')], /^invalid-was: The name is empty/],
  [[col('b', 'date')], /^invalid-was: .* Write {"name": "date"} or {"type": "date"}/],
  [[col('b', { type: 'VARCHAR' })], /^unknown-type: .* Use "STRING"/],
  [[col('b', { name: 'a', mode: 'REQUIRED' })], /^unknown-key: "mode"/],
  [[col('b', [7])], /^wrong-value: An entry of "was"/],
  [[col('b', 'a'), col('c', 'A')], /^invalid-was: Columns "b" and "c" both say/],
  [[col('b', { name: 'b', type: 'string' })], /^idle-was: .* has now/],
  [[col('r', 'q', { type: 'RECORD', fields: [col('b', 'a')] })], /^idle-was: .*"r.b".* RECORD/],
  [
    {
      fields: [col('b', 'a')],
      externalDataConfiguration: { sourceFormat: 'CSV', sourceUris: ['gs://raw/*'] },
    },
    /^idle-was: .* EXTERNAL/,
  ],
])('reports %j', (file, expected) => {
  expect(findings(file)).toEqual([expect.stringMatching(expected)]);
});

it('warns that nothing migrates outside a catalog', () => {
  const { findings } = checkPaths([scratch({ 'bq/t.json': [col('b', 'a')] })]);
  expect(findings).toMatchObject([{ rule: 'idle-was', severity: 'warning' }]);
});
