import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { parseTableName } from '@headrace/catalog';
import { scratch } from '@headrace/test-support';
import { connect } from '../duckdb/connection';
import { DuckDbWarehouse } from '../duckdb/duckdb-warehouse';
import { auditTables } from './audit';

const field = (name, type, checks?, more = {}) => ({
  name,
  type,
  mode: 'NULLABLE',
  checks,
  ...more,
});
const REPEATED = { mode: 'REPEATED' };
const definition = (table) => ({ name: parseTableName(table.id), table });

/** Creates the tables, runs `sql` as another program would, and audits the first table. */
async function audit(tables, sql, { areNamed = true, file = tables[0] } = {}) {
  const path = `${scratch()}/w.duckdb`;
  await new DuckDbWarehouse(path).apply(tables.map(definition), false);
  const { connection, close } = await connect(path, 'READ_WRITE');
  await connection.run(sql).finally(close);
  const before = readFileSync(path);
  const report = await auditTables({ kind: 'duckdb', file: path }, [definition(file)], {
    areNamed,
    fileOf: (id) => tables.find((table) => table.id === id),
  });
  expect(readFileSync(path).equals(before)).toBe(true);
  return report;
}

const NINES = '9'.repeat(38);

/** A type and a check, with the values that pass it and those that do not. */
const CASES = [
  ['INTEGER', { maximum: '9007199254740992' }, ['9007199254740992'], ['9007199254740993']],
  ['INTEGER', { minimum: 0.5 }, ['1'], ['0']],
  ['INTEGER', { maximum: -0.5 }, ['-1'], ['0']],
  ['INTEGER', { enum: [1, 2.5] }, ['1'], ['2', '3']],
  ['NUMERIC', { minimum: 1e-9 }, ['0.000000001'], ['0.000000000']],
  ['BIGNUMERIC', { maximum: `${NINES}.5` }, [`${NINES}.50`, '100', '-1'], [`${NINES}.51`, 'x']],
  ['BIGNUMERIC', { minimum: 0 }, ['0', '-0.0', '10'], [`-0.${'0'.repeat(37)}1`, '-10']],
  ['BIGNUMERIC', { minimum: -9 }, ['-9', '-8.5'], ['-10', '-9.1']],
  ['BIGNUMERIC', { enum: [1.5] }, ['1.50'], ['15']],
  ['FLOAT', { minimum: 0 }, ['-0.0', 'inf'], ['-inf', 'nan']],
  ['FLOAT', { maximum: 0.1 }, ['0.1'], ['0.10000000000000002', 'nan']],
  ['BOOLEAN', { enum: [true] }, ['true'], ['false']],
  ['DATE', { minimum: '2026-01-31' }, ['2026-01-31'], ['2026-01-30']],
  ['TIME', { maximum: '12:00:00' }, ['12:00:00'], ['12:00:00.000001']],
  ['DATETIME', { maximum: '2026-01-01T00:00:00' }, ['2026-01-01'], ['2026-01-01 00:00:01']],
  [
    'TIMESTAMP',
    { minimum: '2026-01-01T01:00:00+01:00' },
    ['2026-01-01 00:00:00+00'],
    ['2025-12-31 23:59:59.999999+00'],
  ],
  ['STRING', { enum: ["it's", '\\', 'a\0b'] }, ["it's", '\\'], ['', "IT'S", 'a']],
  ['STRING', { pattern: "\\d'" }, ["a1'b"], ['', 'a1']],
  ['STRING', { pattern: '^a$' }, ['a'], ['a\n', 'ba']],
];

it('holds each type to its checks', async () => {
  const fields = CASES.map(([type, checks], at) => field(`a "${at}`, type, checks));
  const inserts = CASES.map(([, , good, bad], at) => {
    const values = [...good, ...bad].map((text) => `('${text.replaceAll("'", "''")}')`);
    return `INSERT INTO d.t ("a ""${at}") VALUES ${values.join()}`;
  });
  const { failures } = await audit([{ id: 'd.t', fields }], inserts.join(';'));
  const faulty = ({ column, samples }) => samples.map((sample) => sample[column]);
  expect(failures.map((failure) => ({ ...failure, samples: faulty(failure) }))).toEqual(
    CASES.map(([, checks, , bad], at) => {
      const [[rule, expected]] = Object.entries(checks);
      return { table: 'd.t', rule, column: `a "${at}`, expected, rows: bad.length, samples: bad };
    }),
  );
});

it('counts a row once, however many of its nested values break a rule', async () => {
  const fields = [field('sizes', 'INTEGER', { minimum: 1 }, REPEATED)];
  const table = {
    id: 'd.t',
    fields: [field('id', 'INTEGER'), field('items', 'RECORD', undefined, { ...REPEATED, fields })],
  };
  const { failures } = await audit(
    [table],
    `INSERT INTO d.t VALUES (1, [{sizes: [1]}, {sizes: [2, 0, 0]}, {sizes: [0]}]), (2, []), (3, NULL),
      (4, [NULL, {sizes: [NULL, 1]}]), (5, [{sizes: [-5]}])`,
  );
  expect(failures).toMatchObject([{ column: 'items.sizes', rows: 2 }]);
  expect(failures[0].samples).toEqual([
    { id: '1', 'items.sizes': '0' },
    { id: '5', 'items.sizes': '-5' },
  ]);
});

const pairs = (...names) => names.map(([from, to]) => ({ from, to }));

it('finds each row with a repeated or NULL key, and with a reference to nothing', async () => {
  const key = [field('a', 'STRING'), field('b', 'BIGNUMERIC')];
  const table = {
    id: 'd.t',
    fields: [...key, field('x', 'STRING'), field('y', 'BIGNUMERIC')],
    primaryKey: ['a', 'b'],
    foreignKeys: [
      { table: 'd.t', columns: pairs(['x', 'a'], ['y', 'b']) },
      { table: 'd.p', columns: pairs(['a', 'a']) },
    ],
  };
  const { failures, checked } = await audit(
    [table, { id: 'd.p', fields: key }],
    `INSERT INTO d.p (a) VALUES ('k'), ('k'), (NULL);
     INSERT INTO d.t VALUES ('k', '1', 'k', '2.0'), ('k', '1.0', 'z', NULL), ('k', '2', 'k', '1'),
       ('m', '3', 'm', '1'), (NULL, '4', NULL, NULL), ('k', NULL, NULL, NULL)`,
  );
  expect(checked).toMatchObject([{ rows: 6 }]);
  const orphan = [{ a: 'm', b: '3', x: 'm', y: '1' }];
  expect(failures).toMatchObject([
    {
      rule: 'primaryKey',
      column: 'a, b',
      rows: 4,
      samples: [{ b: '1' }, { b: '1.0' }, { b: null }],
    },
    { rule: 'foreignKey', column: 'x, y', expected: 'd.t (a, b)', rows: 1, samples: orphan },
    { rule: 'foreignKey', column: 'a', expected: 'd.p (a)', rows: 1, samples: orphan },
  ]);
});

it('names each rule that it cannot check, and checks the rest', async () => {
  const file = {
    id: 'd.other',
    fields: ['n', 'gone', 'text'].map((name) => field(name, 'INTEGER', { minimum: 1 })),
    foreignKeys: ['d.none', 'far.d.none', 'd.t'].map((table) => ({
      table,
      columns: pairs(['n', 'id']),
    })),
  };
  const { failures, unchecked } = await audit(
    [{ id: 'd.t', fields: [field('n', 'INTEGER')] }],
    `CREATE TABLE d.other AS SELECT 0 AS N, '0' AS text`,
    { file },
  );
  expect(failures).toMatchObject([{ column: 'n', rows: 1 }]);
  expect(unchecked.map(({ reason, error }) => [reason, error])).toEqual([
    [expect.stringContaining('has no column gone'), true],
    [expect.stringContaining('text is stored as STRING, but is INTEGER in its file'), true],
    ['It refers to d.none, which is not in the warehouse.', true],
    [expect.stringContaining('far.d.none, which is in another project'), false],
    ['The stored table d.t has no column id.', true],
  ]);
});

it.each([true, false])('a missing table is an error if it was named: %s', async (areNamed) => {
  const table = { id: 'd.t', fields: [field('n', 'INTEGER', { minimum: 1 })] };
  expect(await audit([table], 'DROP TABLE d.t', { areNamed })).toEqual({
    failures: [],
    checked: [],
    unchecked: [{ table: 'd.t', reason: 'It is not in the warehouse.', error: areNamed }],
  });
});
