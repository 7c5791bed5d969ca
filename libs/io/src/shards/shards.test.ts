import { expect, it } from 'vitest';
import type { Field } from '@headrace/catalog';
import { newShard } from './shard-encoder';

const field = (name: string, type: Field['type'], more: Partial<Field> = {}): Field => ({
  name,
  type,
  mode: 'NULLABLE',
  ...more,
});

it('writes JSON lines for BigQuery, with no integer passing through a double', () => {
  const fields = [
    field('i', 'INTEGER'),
    field('f', 'FLOAT'),
    field('j', 'JSON'),
    field('r', 'RECORD', { mode: 'REPEATED', fields: [field('s', 'STRING')] }),
  ];
  const shard = newShard('bigquery', 'd.t', fields);
  shard.add([{ i: 2n ** 63n - 1n, f: -Infinity, j: '[1,\n2]', r: [{ s: 'a\n"' }] }, { f: 0.1 }]);
  expect(String(Buffer.concat(shard.finish()))).toBe(
    '{"i":"9223372036854775807","f":"-Infinity","j":[1, 2],"r":[{"s":"a\\n\\""}]}\n{"i":null,"f":0.1,"r":[]}\n',
  );
});

it.each(['bigquery', 'duckdb'] as const)('refuses a row that breaks its schema, for %s', (kind) => {
  const add = (row: object) => () =>
    newShard(kind, 'd.t', [field('s', 'STRING', { mode: 'REQUIRED', maxLength: 2 })]).add([row]);
  expect(add({ s: '😀😀' })).not.toThrow();
  expect(add({ s: 'abc' })).toThrow('d.t.s allows 2 characters');
  expect(add({})).toThrow('d.t.s is REQUIRED');
});
