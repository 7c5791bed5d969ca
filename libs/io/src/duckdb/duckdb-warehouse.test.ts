import { randomUUID } from 'node:crypto';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { basename } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { Field } from '@headrace/catalog';
import { scratch } from '@headrace/test-support';
import { newShard } from '../shards/shard-encoder';
import type { Load } from '../warehouse/warehouse';
import { DuckDbWarehouse } from './duckdb-warehouse';

const field = (name: string, type: Field['type'], more: Partial<Field> = {}): Field => ({
  name,
  type,
  mode: 'NULLABLE',
  ...more,
});
const runOf = (id: string) => ({ id, staging: '' });
const NUMBERS = [field('n', 'INTEGER')];

function setUp(fileName = 'w.duckdb') {
  const folder = scratch();
  const file = `${folder}/${fileName}`;
  const warehouse = new DuckDbWarehouse(file);
  const load = (table: string, fields: Field[], rows: object[], more: Partial<Load> = {}): Load => {
    const shard = `${folder}/${randomUUID()}.parquet`;
    const parquet = newShard('duckdb', table, fields);
    for (let at = 0; at < rows.length; at += 9) parquet.add(rows.slice(at, at + 9));
    writeFileSync(shard, Buffer.concat(parquet.finish()));
    const definition = { id: `d.${table}`, fields, deletionProtection: true };
    return {
      name: { dataset: 'd', table },
      table: definition,
      write: 'replace',
      columns: fields,
      shards: rows.length ? [shard] : [],
      rows: rows.length,
      ...more,
    };
  };
  const rows = async (sql: string) => {
    const all = [];
    for await (const page of warehouse.query(sql)) all.push(...page.rows);
    return all;
  };
  return { file, warehouse, load, rows };
}

it('returns every type exactly as it was written', async () => {
  const { warehouse, load, rows } = setUp();
  const columns: [Field, unknown, unknown?][] = [
    [field("it's", 'STRING'), 'a"\n\\\0😀'],
    [field('i', 'INTEGER'), 9223372036854775807n, '9223372036854775807'],
    [field('f', 'FLOAT'), 0.1 + 0.2],
    [field('nan', 'FLOAT'), NaN, 'NaN'],
    [field('n', 'NUMERIC'), '-99999999999999999999999999999.000000001'],
    [field('cents', 'NUMERIC', { precision: 2, scale: 2 }), '-0.5'],
    [field('zero', 'NUMERIC'), '0'],
    [field('hundred', 'NUMERIC'), '100'],
    [field('big', 'BIGNUMERIC'), `1${'0'.repeat(37)}.${'0'.repeat(37)}1`],
    [field('ts', 'TIMESTAMP'), '2025-01-31T23:59:59.000001Z'],
    [field('dt', 'DATETIME'), '0001-01-01T00:00:00'],
    [field('t', 'TIME'), '07:08:09.5'],
    [field('j', 'JSON'), '{"a":\n[1.10]}'],
    [field('r', 'RANGE', { rangeElementType: 'DATE' }), { start: '2025-01-01', end: null }],
    [
      field('rec', 'RECORD', {
        mode: 'REPEATED',
        fields: [field('b', 'BYTES', { mode: 'REPEATED' })],
      }),
      [{ b: ['AP8='] }],
    ],
    [field('js', 'JSON', { mode: 'REPEATED' }), ['123456789012345678.25', '"a"']],
    [
      field('deep', 'RECORD', { fields: [field('j', 'JSON'), field('f', 'FLOAT')] }),
      { j: '[0.12345678901234567890123]', f: -0 },
    ],
    [field('constructor', 'BOOLEAN'), true],
  ];
  const row = Object.fromEntries(columns.map(([{ name }, value]) => [name, value]));
  await warehouse.commit(runOf('r'), [
    load(
      't',
      columns.map(([column]) => column),
      [row, {}],
    ),
  ]);
  expect(await rows('FROM d.t')).toEqual([
    columns.map(([, value, read = value]) => read),
    columns.map(([{ mode }]) => (mode === 'REPEATED' ? [] : null)),
  ]);
});

describe('commit', () => {
  it('changes all tables or none', async () => {
    const { warehouse, load, rows } = setUp();
    await warehouse.commit(runOf('1'), [
      load('a', NUMBERS, [{ n: 1 }]),
      load('b', NUMBERS, [{ n: 2 }]),
    ]);
    const short = load('b', NUMBERS, [{ n: 4 }], { rows: 2 });
    await expect(
      warehouse.commit(runOf('2'), [load('a', NUMBERS, [{ n: 3 }]), short]),
    ).rejects.toThrow('hold 1 rows, not 2');
    await expect(
      warehouse.commit(runOf('3'), [load('a', NUMBERS, [])], AbortSignal.abort()),
    ).rejects.toThrow('aborted');
    expect(await rows('FROM d.a UNION ALL FROM d.b')).toEqual([[1], [2]]);
  });

  it('adds nothing when it is retried', async () => {
    const { warehouse, load, rows } = setUp();
    const append = load('a', NUMBERS, [{ n: 1 }], { write: 'append' });
    for (const run of ['1', '1', '2']) await warehouse.commit(runOf(run), [append]);
    expect(await rows('FROM d.a')).toEqual([[1], [1]]);
  });

  it('replaces only the rows in its scope', async () => {
    const { warehouse, load, rows } = setUp();
    const fields = [field('of', 'STRING'), ...NUMBERS];
    for (const [n, of] of ['x', 'y', 'x'].entries()) {
      await warehouse.commit(runOf(`${n}`), [
        load('e', fields, [{ of, n }], { scope: { column: 'of', value: of } }),
      ]);
    }
    expect(await rows('FROM d.e ORDER BY 1')).toEqual([
      ['x', 2],
      ['y', 1],
    ]);
  });

  it('takes turns within one process', async () => {
    const { warehouse, load, rows } = setUp();
    await Promise.all(
      [1, 2, 3].map((n) =>
        warehouse.commit(runOf(`${n}`), [load('a', NUMBERS, [{ n }], { write: 'append' })]),
      ),
    );
    expect(await rows('FROM d.a ORDER BY 1')).toEqual([[1], [2], [3]]);
  });

  it('works in a file that is named like the dataset', async () => {
    const { warehouse, load, rows } = setUp('d.duckdb');
    await warehouse.commit(runOf('1'), [load('a', NUMBERS, [{ n: 1 }])]);
    expect(await rows('FROM d.a')).toEqual([[1]]);
  });

  it('does not overwrite a table whose name differs only in case', async () => {
    const { warehouse, load } = setUp();
    await warehouse.commit(runOf('1'), [load('a', NUMBERS, [{ n: 1 }])]);
    await expect(warehouse.check([load('A', NUMBERS, [])])).rejects.toThrow(
      'would be the same as d.a',
    );
  });
});

it('refuses a file that is no database', async () => {
  const { file, warehouse, load } = setUp('pairs.csv');
  writeFileSync(file, 'a,b\n1,2\n');
  await expect(warehouse.check([load('a', NUMBERS, [])])).rejects.toThrow(
    'is not a DuckDB database',
  );
});

it('only reads in a query, and reports a failure that comes late', async () => {
  const { warehouse, load, rows } = setUp();
  await warehouse.commit(runOf('1'), [load('a', NUMBERS, [])]);
  await expect(rows('DROP TABLE d.a')).rejects.toThrow('only reads');
  await expect(
    rows("SELECT if(range < 500000, 1, error('late')) FROM range(500001)"),
  ).rejects.toThrow('late');
});

it('clears the staging folders of dead runs alone', async () => {
  const { file, warehouse } = setUp();
  const live = await warehouse.createStaging('live');
  mkdirSync(`${file}.staging/dead@${hostname()}@2147483646`);
  const next = await warehouse.createStaging('next');
  expect(readdirSync(`${file}.staging`).sort()).toEqual([basename(live), basename(next)]);
});

it('gives back any text, double and NULL that a shard was given', async () => {
  const { warehouse, load, rows } = setUp();
  const text = fc.oneof(fc.string({ unit: 'binary' }), fc.string({ size: 'large' }));
  const given = fc.sample(
    fc.record({
      s: fc.option(text),
      f: fc.option(fc.double({ noNaN: true, noDefaultInfinity: true })),
    }),
    3000,
  );
  given.push({ s: 'x'.repeat(300_000), f: -0 });
  await warehouse.commit(runOf('1'), [
    load('t', [field('s', 'STRING'), field('f', 'FLOAT')], given),
  ]);
  expect(await rows('FROM d.t')).toEqual(given.map(({ s, f }) => [s, f]));
});

it('loads a table of 3,000 columns', async () => {
  const { warehouse, load, rows } = setUp();
  const fields = Array.from({ length: 3000 }, (_, n) => field(`c${n}`, 'STRING'));
  const row = Object.fromEntries(fields.map(({ name }) => [name, name]));
  await warehouse.commit(runOf('1'), [load('t', fields, Array(20).fill(row))]);
  expect(await rows('SELECT DISTINCT c0, c2999 FROM d.t')).toEqual([['c0', 'c2999']]);
});
