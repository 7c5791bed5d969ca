import { writeFileSync } from 'node:fs';
import { DuckDBInstance } from '@duckdb/node-api';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import type { Field } from '@headrace/catalog';
import { scratch } from '@headrace/test-support';
import { ParquetShard } from './parquet';

/** Readers give some of these names a meaning, in the arrays of older files. */
const NAMES = ['list', 'element', 'array', 'key', 'value'];

function fieldsOf(depth: number): fc.Arbitrary<Field[]> {
  const single = fc.record({ type: fc.constantFrom('STRING' as const, 'FLOAT' as const) });
  const kind = depth
    ? fc.oneof(
        single,
        fc.record({ type: fc.constant('RECORD' as const), fields: fieldsOf(depth - 1) }),
      )
    : single;
  const mode = fc.constantFrom<Field['mode']>('NULLABLE', 'REQUIRED', 'REPEATED');
  return fc
    .shuffledSubarray(NAMES, { minLength: 1, maxLength: 3 })
    .chain((names) =>
      fc.tuple(
        ...names.map((name) => fc.tuple(kind, mode).map(([of, mode]) => ({ name, mode, ...of }))),
      ),
    );
}

function valuesOf({ type, mode, fields }: Field): fc.Arbitrary<unknown> {
  const item: fc.Arbitrary<unknown> = fields
    ? rowsOf(fields)
    : type === 'FLOAT'
      ? fc.double()
      : fc.string();
  if (mode === 'REPEATED') return fc.array(item, { maxLength: 3 });
  return mode === 'REQUIRED' ? item : fc.option(item, { freq: 3 });
}

const rowsOf = (fields: Field[]) =>
  fc.record(Object.fromEntries(fields.map((field) => [field.name, valuesOf(field)])));

it('gives DuckDB any nesting of records, arrays and NULLs as it was written', async () => {
  const folder = scratch();
  const instance = await DuckDBInstance.create();
  const connection = await instance.connect();
  const tables = fieldsOf(3).chain((fields) =>
    fc.tuple(
      fc.constant(fields),
      fc.array(fc.array(rowsOf(fields), { minLength: 1 }), { minLength: 1, maxLength: 3 }),
    ),
  );
  let files = 0;
  const property = fc.asyncProperty(tables, async ([fields, batches]) => {
    const [shard, path] = [new ParquetShard('d.t', fields), `${folder}/${files++}.parquet`];
    for (const batch of batches) shard.add(batch);
    writeFileSync(path, Buffer.concat(shard.finish()));
    const read = await connection.runAndReadAll('FROM read_parquet($1)', [path]);
    expect(read.getRowsJS()).toEqual(
      batches.flat().map((row) => fields.map(({ name }) => row[name])),
    );
  });
  await fc.assert(property, { seed: 1, numRuns: 100 }).finally(() => instance.closeSync());
});

it('refuses a single value where a record or an array belongs', () => {
  const tags: Field = { name: 'tags', type: 'STRING', mode: 'REPEATED' };
  const add = (r: unknown) => () =>
    new ParquetShard('d.t', [{ name: 'r', type: 'RECORD', mode: 'NULLABLE', fields: [tags] }]).add([
      { r },
    ]);
  expect(add('x')).toThrow('d.t.r takes an object');
  expect(add({ tags: 'x' })).toThrow('d.t.r.tags takes an array');
});
