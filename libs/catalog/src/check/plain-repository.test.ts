import { readFileSync } from 'node:fs';
import ts from 'typescript';
import { describe, expect, it } from 'vitest';
import { scratch, workspaceRoot } from '@headrace/test-support';
import tableSchema from '../../json-schemas/table.json';
import { checkCatalog, checkPaths } from './check-files';

const sku = { name: 'sku', type: 'STRING' };
function check(files: Record<string, unknown>) {
  const { checked, findings } = checkPaths([scratch(files)]);
  return [checked, ...findings.map(({ rule }) => rule)];
}

it.each<[string, unknown]>([
  ['seed.json', [{ name: 'Emma', type: 'book' }]],
  ['seed.json', [{ id: 1, name: 'Born', type: 'date' }]],
  ['seed.json', '{"name": "a", "n": 1}\n{"name": "b", "n": 2}'],
  ['names.json', [{ name: 'Ada' }]],
  ['empty.json', []],
  ['event.avsc', { type: 'record', name: 'E', fields: [{ name: 'a', type: 'string' }] }],
  ['openapi.json', { parameters: [{ name: 'q', in: 'query', type: 'string' }] }],
  ['form.json', { schema: { type: 'object' }, fields: ['a'] }],
  ['settings.json', '// Notes\n{"theme": "dark",}'],
  ['approvals.json', { approvers: ['team'] }],
  ['pipelines/nightly.json', { description: 'x', parameters: { day: { type: 'string' } } }],
  ['datasets/raw.json', { dataset_id: 'raw', location: 'EU' }],
  ['tables/shop/grants.json', { readers: [] }],
  ['ci.yml', 'parameters:\n  - name: env\n    type: string\n    default: dev\n'],
  ['main.tf', 'variable "a" {\n  type = string\n}\nresource "b" "c" {\n  name = "d"\n}'],
  ['README.md', JSON.stringify([sku])],
  ['blob', Buffer.from([0, 255, 0, 1, 200])],
])('passes over %s holding %j', (name, content) => {
  expect(check({ [name]: content })).toEqual([0]);
});

it.each<[string, unknown, ...string[]]>([
  ['stock', [sku]],
  ['stock.bq', Buffer.from([...Buffer.from('["é", "'), 0xff, 34, 93]), 'unreadable-file'],
  ['stock.json', [{ name: 'sku', type: 'STRNG' }], 'unknown-type'],
  ['stock.json', [{ name: 'sku', type: 'varchar' }], 'unknown-type'],
  ['stock.json', [{ name: 'sku', type: 'string', comment: '' }], 'unknown-key'],
  ['stock.bq', '[{"name": "sku", "type": "STRING"},]', 'invalid-json'],
  ['stock.json', { fields: [sku], clusterring: {} }, 'unknown-key'],
  ['stock.json', { table_id: 'stock', clustering: ['sku'], fields: [sku] }, 'not-judged'],
  ['stock.json', { view: { query: 'SELECT 1' } }, 'unmanaged-key'],
  ['tables/my-shop/stock.v2.json', [sku]],
  ['pipelines/stock.json', [sku]],
])('checks %s holding %j', (name, content, ...rules) => {
  expect(check({ [name]: content })).toEqual([1, ...rules]);
});

it('points into a wrapper', () => {
  const text =
    '{"BigQuery Schema": [\n{"name": "a", "type": "DATE"},\n{"name": "b", "type": "X"}]}';
  expect(checkPaths([scratch({ 't.json': text })]).findings).toMatchObject([
    { rule: 'unknown-type', line: 3, column: 23 },
  ]);
});

describe('a placeholder', () => {
  it.each([
    '"type": "STRING", "policyTags": {"names": ["${lookup(tags, "pii")}"]}',
    '"type": "STRING", "policyTags": ${jsonencode({\n names = [tag] })}',
    '"type": "${money}", "precision": "${digits}", "scale": "2"',
    '"type": "STRING", "mode": "${mode}", "maxLength": ${length}',
    '"type": "DATE", "defaultValueExpression": "${today}"',
    '"type": "RECORD", "fields": ${address}',
    '"type": "RECORD", "fields": [${shared}, {"name": "${prefix}_id", "type": "DATE"}]',
  ])('is no error in %s', (keys) => {
    expect(check({ 'a.json.tftpl': `[{"name": "c", ${keys}}, ${JSON.stringify(sku)}]` })).toEqual([
      1,
    ]);
  });

  it('excuses nothing else, and nothing in a catalog', () => {
    const tagged = { ...sku, policyTags: { names: ['${tag}'] } };
    expect(check({ 'a.json': [{ ...tagged, mode: 'MANY' }] })).toEqual([1, 'unknown-mode']);
    expect(check({ 'a.json': [{ ...sku, name: '$${a}' }] })).toEqual([1, 'invalid-column-name']);
    expect(check({ 'schemas/tables/d/t.json': [tagged] })).toEqual([1, 'invalid-policy-tags']);
  });
});

it('tells a catalog by its name or its pipelines, unless Terraform lies beside it', () => {
  const misnamed = (root: string) => ({ [`${root}/tables/my-shop/t.json`]: [sku] });
  const pipeline = { description: '', parameters: { day: { type: 'date', help: '' } } };
  expect(check(misnamed('schemas'))).toEqual([1, 'invalid-dataset-name']);
  expect(check({ ...misnamed('schemas'), 'main.tf': '' })).toEqual([1]);
  expect(check(misnamed('db'))).toEqual([1]);
  expect(check({ ...misnamed('db'), 'db/pipelines/p.json': pipeline })).toEqual([
    2,
    'invalid-dataset-name',
  ]);
});

it('warns of a schema that a catalog does not read', () => {
  const folder = scratch({ 'tables/d/t.json': [sku], 'tables/d/u.bq': [sku], 'notes.txt': 'Hi' });
  expect(checkCatalog(folder).findings).toMatchObject([
    { rule: 'not-judged', file: `${folder}/tables/d/u.bq` },
  ]);
});

it('folds many warnings of one rule in a file, and no errors', () => {
  const columns = [...'abcd'].map((name) => ({ name, type: 'INT', maxLength: '1' }));
  const { findings } = checkPaths([scratch({ 'x.json': columns, 'y.json': columns })]);
  const perFile = ['non-canonical', ...columns.map(() => 'invalid-max-length')];
  expect(findings.map(({ rule }) => rule)).toEqual([...perFile, ...perFile]);
  expect(findings[0].message).toMatch(
    /^Column "a" .* 3 more warnings of this rule, for "b", "c" and "d"\.$/,
  );
});

describe('every key of the REST table resource', () => {
  const path = `${workspaceRoot}/node_modules/@google-cloud/bigquery/build/src/types.d.ts`;
  const source = ts.createSourceFile(path, readFileSync(path, 'utf8'), ts.ScriptTarget.Latest);
  const types = new Map<string, ts.TypeNode>();
  const collect = (node: ts.Node) => {
    if (ts.isTypeAliasDeclaration(node)) types.set(node.name.text, node.type);
    else ts.forEachChild(node, collect);
  };
  collect(source);

  /** Each key below `type` with its JSON Schema, as deep as that looks at keys. */
  function keysOf(type, schema, at = '', seen = []): [string, object | undefined][] {
    if (schema.$ref)
      return keysOf(type, tableSchema.definitions[schema.$ref.split('/').at(-1)], at, seen);
    if (ts.isTypeReferenceNode(type)) {
      const name = type.typeName.getText(source);
      if (name === 'Array') return keysOf(type.typeArguments[0], schema.items ?? {}, at, seen);
      return seen.includes(name) ? [] : keysOf(types.get(name), schema, at, [...seen, name]);
    }
    if (schema.additionalProperties !== false) return [];
    return type.members.flatMap(({ name: { text: key }, type: inner }) => {
      const patterns = Object.entries(schema.patternProperties ?? {});
      const known = schema.properties[key] ?? patterns.find(([keys]) => key.match(keys))?.[1];
      return [[at + key, known], ...(known ? keysOf(inner, known, `${at}${key}.`, seen) : [])];
    });
  }
  const keys = keysOf(types.get('ITable'), tableSchema);

  it('is known', () => {
    expect(keys.map(([key]) => key)).toContain('schema.fields.policyTags.names');
    expect(keys.filter(([, known]) => !known)).toEqual([]);
  });

  it.each([
    { externalCatalogTableOptions: {} },
    { tableReplicationInfo: {} },
    { model: {} },
    { schema: { fields: [sku], foreignTypeInfo: { typeSystem: 'HIVE' } } },
  ])('is refused where the stack would leave it out: %j', (setting) => {
    const table = { schema: { fields: [sku] }, ...setting };
    expect(check({ 'schemas/tables/d/t.json': table })).toEqual([1, 'refused-key']);
  });
});
