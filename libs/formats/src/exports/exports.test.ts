import { randomUUID } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { Field } from '@headrace/catalog';
import { newShard, openWarehouse, storeFor } from '@headrace/io';
import { scratch } from '@headrace/test-support';
import { cellConverter, rowConverter } from '../cells/row-converter';
import { Decimal } from '../values/decimal';
import { readExport } from './read-export';
import { rowValues } from './row-values';
import { exportSplits } from './splits';

const field = (name, type, more = {}): Field => ({ name, type, mode: 'NULLABLE', ...more });
const rowOf = (fields, values) =>
  Object.fromEntries(fields.map(({ name }, at) => [name, values[at]]));

async function rowsIn(files, columns, kind, splitBytes?) {
  const rows = [];
  for (const split of exportSplits(files, splitBytes))
    for await (const batch of readExport(split, columns, 'd.t', kind)) rows.push(...batch);
  return rows;
}

async function fromBigQuery(text, columns, splitBytes?, folder = scratch()) {
  writeFileSync(`${folder}/a.jsonl`, text);
  return rowsIn(await storeFor(folder).match('a.jsonl', folder), columns, 'bigquery', splitBytes);
}

async function localTable(fields, rows, more = {}) {
  const file = `${scratch()}/w.duckdb`;
  const warehouse = openWarehouse({ kind: 'duckdb', file });
  const run = { id: randomUUID(), staging: await warehouse.createStaging('run') };
  const name = { dataset: 'd', table: 't' };
  const table = { id: 'd.t', fields, deletionProtection: true, ...more };
  const shard = newShard('duckdb', 'd.t', fields);
  shard.add(rows);
  const shards = rows.length ? [`${run.staging}/shard.parquet`] : [];
  for (const path of shards) writeFileSync(path, Buffer.concat(shard.finish()));
  await warehouse.commit(run, [
    { name, table, write: 'replace', columns: fields, shards, rows: rows.length },
  ]);
  const whole = { name, table, columns: fields };
  const read = async (changes = {}) => {
    const wanted = { ...whole, ...changes };
    const [size] = await warehouse.measure([wanted], expect.unreachable);
    const [exported] = await warehouse.export(run, [wanted]);
    const found = await rowsIn(exported.files, wanted.columns, 'duckdb');
    expect([exported.rows, size.rows]).toEqual([found.length, found.length]);
    expect(size.bytes).toBeGreaterThanOrEqual(exported.files[0].size);
    return found;
  };
  return { file, warehouse, run, table, whole, read };
}

/** A column, and cells with the values that they stand for. */
const SAMPLES: [Field, ...[string, unknown][]][] = [
  [
    field("it's a", 'STRING'),
    ...['"\t\r\n\\\0😀\u2028', '\\', '[1]', 'null', ' ', '#x'.repeat(9)].map((text) => [
      text,
      text,
    ]),
  ],
  [
    field('__proto__', 'INTEGER'),
    ['-9223372036854775808', -(2n ** 63n)],
    ['0', 0n],
    ['9007199254740993', 9007199254740993n],
  ],
  [
    field('constructor', 'FLOAT'),
    ['nan', NaN],
    ['-inf', -Infinity],
    ['inf', Infinity],
    ['-0', -0],
    ['5e-324', 5e-324],
    ['0.30000000000000004', 0.1 + 0.2],
  ],
  [field('headrace_0', 'BOOLEAN'), ['true', true], ['false', false]],
  [field('bytes', 'BYTES'), ['AP8=', 'AP8=']],
  [
    field('n', 'NUMERIC'),
    ...['-99999999999999999999999999999.000000001', '100', '0'].map((text) => [
      text,
      new Decimal(text),
    ]),
  ],
  [field('cents', 'NUMERIC', { precision: 2, scale: 2 }), ['-0.50', new Decimal('-0.5')]],
  [
    field('big', 'BIGNUMERIC'),
    [`1${'0'.repeat(37)}.${'0'.repeat(37)}1`, new Decimal('1e37').plus('1e-38')],
  ],
  [field('date', 'DATE'), ['0001-01-01', '0001-01-01'], ['9999-12-31', '9999-12-31']],
  [field('time', 'TIME'), ['07:08:10.500', '07:08:10.5'], ['00:00:00.000', '00:00:00']],
  [field('dt', 'DATETIME'), ['0001-01-01 00:00:00.010', '0001-01-01T00:00:00.01']],
  [
    field('ts', 'TIMESTAMP'),
    ['0001-01-01', '0001-01-01T00:00:00.000000Z'],
    ['1582-10-10 01:00:00.25+01:00', '1582-10-10T00:00:00.250000Z'],
    ['9999-12-31 23:59:59.999999', '9999-12-31T23:59:59.999999Z'],
  ],
  [
    field('json', 'JSON'),
    ...['{"a":\n[1.10, 12345678901234567890123]}', 'null', '"a"'].map((text) => [text, text]),
  ],
  [field('place', 'GEOGRAPHY'), ['POINT(1 2)', 'POINT(1 2)']],
  [
    field('span', 'INTERVAL'),
    ['+1-06 -0 -00:00:00.050', '1-6 0 -0:0:0.05'],
    ['-0-0 -10 10:00:10.0', '0-0 -10 10:0:10'],
  ],
  [
    field('range', 'RANGE', { rangeElementType: 'TIMESTAMP' }),
    ['[2025-01-01, UNBOUNDED)', { start: '2025-01-01T00:00:00.000000Z', end: null }],
  ],
];
const FIELDS = SAMPLES.map(([column]) => column);
const samples = (side, none) =>
  Array.from({ length: 7 }, (_, row) =>
    SAMPLES.map(([, ...pairs]) => (pairs[row] ? pairs[row][side] : none)),
  );
const convert = rowConverter(
  FIELDS,
  FIELDS.map((column) => cellConverter(column)),
);
const CONVERTED = samples(0, '').map(convert);
const EXPECTED = samples(1, null).map((values) => rowOf(FIELDS, values));

describe('every type has one form', () => {
  it('from cells', () => {
    expect(CONVERTED.map(rowValues(FIELDS))).toEqual(EXPECTED);
  });

  it('from the local warehouse', async () => {
    expect(await (await localTable(FIELDS, CONVERTED)).read()).toEqual(EXPECTED);
  });

  it('in lists and records', async () => {
    const lists = FIELDS.map((column) => ({ ...column, mode: 'REPEATED' }));
    const listsOf = (rows) =>
      rowOf(
        FIELDS,
        FIELDS.map(({ name }) => rows.map((row) => row[name]).filter((value) => value !== null)),
      );
    const inner = field('inner', 'RECORD', { fields: lists });
    const fields = [
      field('all', 'RECORD', { mode: 'REPEATED', fields: FIELDS }),
      field('outer', 'RECORD', { mode: 'REPEATED', fields: [inner] }),
    ];
    const nest = (rows) => [
      { all: rows, outer: [{ inner: listsOf(rows) }, { inner: null }, { inner: listsOf([]) }] },
      { all: [], outer: [] },
    ];
    expect(nest(CONVERTED).map(rowValues(fields))).toEqual(nest(EXPECTED));
    expect(await (await localTable(fields, nest(CONVERTED))).read()).toEqual(nest(EXPECTED));
  });

  it('from an extract, which leaves NULL out and may not quote a decimal', async () => {
    const columns = [
      ...FIELDS.filter(({ name }) => /^(__proto__|constructor|n|dt|ts)$/.test(name)),
      field('list', 'BOOLEAN', { mode: 'REPEATED' }),
    ];
    const text = `{"__proto__":"9007199254740993","constructor":"-Infinity","n":"1.5","ts":"2020-09-11 09:18:26.5 UTC","list":[true]}
{"constructor":-0,"n":12345678901234567890.123456789,"dt":"0001-01-01T00:00:00"}
{}`;
    expect(await fromBigQuery(text, columns)).toEqual(
      [
        [
          9007199254740993n,
          -Infinity,
          new Decimal('1.5'),
          null,
          '2020-09-11T09:18:26.500000Z',
          [true],
        ],
        [null, -0, new Decimal('12345678901234567890.123456789'), '0001-01-01T00:00:00', null, []],
        [null, null, null, null, null, []],
      ].map((values) => rowOf(columns, values)),
    );
  });
});

it.each([
  [
    field('a', 'STRING', { mode: 'REQUIRED' }),
    '{}',
    'd.t.a is REQUIRED, but a row has NULL there.',
  ],
  [field('a', 'STRING', { mode: 'REPEATED' }), '{"a":[null]}', 'd.t.a has NULL in a list'],
  [field('a', 'INTEGER'), '{"a":""}', 'd.t.a holds "", which is no INTEGER.'],
  [field('a', 'TIMESTAMP'), '{"a":"2020-01-01 00:00:00+02"}', 'which is no TIMESTAMP.'],
  [field('a', 'TIME'), '{"a":"00:00:00.0000001"}', 'which is no TIME.'],
])('refuses a value that does not fit %j', async (column, line, message) => {
  await expect(fromBigQuery(line, [column])).rejects.toThrow(message);
});

describe('splits', () => {
  const TEXT = [field('s', 'STRING')];
  const linesOf = (rows) => rows.map((row) => `${JSON.stringify(row)}\n`).join('');

  it('hold every row once, whatever their size', async () => {
    const folder = scratch();
    const someRows = fc.array(fc.record({ s: fc.string({ unit: 'grapheme' }) }), { maxLength: 8 });
    await fc.assert(
      fc.asyncProperty(someRows, fc.integer({ min: 1, max: 80 }), async (rows, size) => {
        expect(await fromBigQuery(linesOf(rows), TEXT, size, folder)).toEqual(rows);
      }),
      { seed: 1 },
    );
  });

  it('hold rows that are larger than they are', async () => {
    const rows = [
      { s: 'a' },
      { s: 'é'.repeat(1_200_000) },
      { s: 'b'.repeat(2 ** 20 - 9) },
      { s: '' },
    ];
    expect(await fromBigQuery(linesOf(rows), TEXT, 700_000)).toEqual(rows);
    expect(await (await localTable(TEXT, rows)).read()).toEqual(rows);
  });

  it('hold rows that are only NULL', async () => {
    const rows = [{ s: null }, { s: null }, { s: '' }, { s: null }];
    const { warehouse, run, whole } = await localTable(TEXT, rows);
    const [{ files }] = await warehouse.export(run, [whole]);
    for (const size of [1, 2, 3, 9])
      expect(await rowsIn(files, TEXT, 'duckdb', size)).toEqual(rows);
  });
});

describe('a local table', () => {
  const NUMBER = field('n', 'INTEGER');

  it('gives some columns of some partitions', async () => {
    const times = [
      '2025-12-31T23:59:59.999999Z',
      '2026-01-01T00:00:00Z',
      '2026-01-31T23:59:59.999999Z',
      '2026-02-01T00:00:00Z',
      null,
    ];
    for (const type of ['TIMESTAMP', 'DATETIME', 'DATE']) {
      const rows = times.map((at, n) => ({
        n,
        at: at?.slice(0, { DATE: 10, DATETIME: -1 }[type]),
      }));
      const { read } = await localTable([NUMBER, field('at', type)], rows, {
        timePartitioning: { type: 'DAY', field: 'at' },
      });
      expect(
        await read({ columns: [NUMBER], partitions: { from: '2026', to: '2026-01-31' } }),
      ).toEqual([{ n: 1n }, { n: 2n }]);
      expect(await read({ partitions: { from: '9999', to: '9999' } })).toEqual([]);
    }
  });

  it('is measured by a sample when it is large', async () => {
    const rows = Array.from({ length: 80_000 }, (_, n) => ({ n }));
    const found = await (await localTable([NUMBER], rows)).read();
    expect(new Set(found.map(({ n }) => n)).size).toBe(80_000);
  });

  it('reads as after a safe change to its file, and stays as it is', async () => {
    const record = (...fields) => field('r', 'RECORD', { fields });
    const { read, table, file } = await localTable([record(NUMBER)], [{ r: { n: 1 } }]);
    const before = readFileSync(file);
    const list = field('list', 'DATE', { mode: 'REPEATED' });
    const fields = [list, record(field('s', 'STRING'), list, NUMBER), NUMBER];
    expect(await read({ table: { ...table, fields }, columns: fields })).toEqual([
      { list: [], r: { s: null, list: [], n: 1n }, n: null },
    ]);
    expect(readFileSync(file).equals(before)).toBe(true);
  });

  it('gives each try its own files', async () => {
    const { warehouse, run, whole } = await localTable([NUMBER], [{ n: 1 }]);
    const tries = await Promise.all([1, 2].map(() => warehouse.export(run, [whole, whole])));
    expect(new Set(tries.flat().map(({ files }) => files[0].path)).size).toBe(4);
    for (const { files } of tries.flat())
      expect(await rowsIn(files, [NUMBER], 'duckdb')).toEqual([{ n: 1n }]);
    await expect(warehouse.export(run, [whole], AbortSignal.abort('stop'))).rejects.toBe('stop');
  });

  it('says why it cannot be read', async () => {
    const { read, table, whole, file } = await localTable([NUMBER], []);
    await expect(read({ table: { ...table, fields: [field('n', 'STRING')] } })).rejects.toThrow(
      'the change is not safe',
    );
    await expect(read({ name: { dataset: 'd', table: 'u' } })).rejects.toThrow(
      'The local warehouse has no table d.u. Load it with `headrace run csv-load --input-csv FILE --table d.u`, or create it empty with `headrace schema apply`.',
    );
    await expect(
      read({
        table: { ...table, timePartitioning: { type: 'DAY' } },
        partitions: { from: '2026', to: '2026' },
      }),
    ).rejects.toThrow('ingestion time');
    await expect(
      openWarehouse({ kind: 'duckdb', file: `${file}2` }).measure([whole], expect.unreachable),
    ).rejects.toThrow(/There is no warehouse at .* csv-load/);
  });
});
