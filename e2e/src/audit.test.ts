import { describe, expect, it } from 'vitest';
import { headrace, lacks, scratch, writeFiles } from '@headrace/test-support';
import { sandbox } from './support/sandbox';
import { useEmulators } from './support/servers';

const CUSTOMERS = [{ name: 'id', type: 'INTEGER' }];
const CODES = { name: 'codes', type: 'STRING', mode: 'REPEATED' };
const ORDERS = [
  { name: 'id', type: 'INTEGER' },
  { name: 'customer', type: 'INTEGER' },
  { name: 'status', type: 'STRING', checks: { enum: ['open', "it's\npaid"], pattern: '^\\w' } },
  { name: 'amount', type: 'NUMERIC', checks: { minimum: 0 } },
  { name: 'placed', type: 'TIMESTAMP', checks: { minimum: '2026-01-01T00:00:00Z' } },
  { name: 'sizes', type: 'FLOAT', mode: 'REPEATED', checks: { maximum: 9 } },
  {
    name: 'items',
    type: 'RECORD',
    mode: 'REPEATED',
    fields: [{ ...CODES, checks: { pattern: '^a' } }],
  },
];
const UNRULED = JSON.parse(
  JSON.stringify(ORDERS, (key, value) => (key === 'checks' ? undefined : value)),
);
const ROWS = [
  [1, 7, 'open', '0', '2026-01-01 00:00:00', [9], [{ codes: ['a'] }, { codes: ['ab', 'b'] }]],
  [2, 8, "it's\npaid", '-0.5', null, [10, 11], [{ codes: [] }]],
  [2, null, '-lost', null, '2025-12-31 23:59:59', [], []],
];

const ruledFiles = (dataset: string) => ({
  [`schemas/tables/${dataset}/customers.json`]: {
    schema: { fields: CUSTOMERS },
    tableConstraints: { primaryKey: { columns: ['id'] } },
  },
  [`schemas/tables/${dataset}/orders.json`]: {
    schema: { fields: ORDERS },
    tableConstraints: {
      primaryKey: { columns: ['id'] },
      foreignKeys: [
        {
          referencedTable: { datasetId: dataset, tableId: 'customers' },
          columnReferences: [{ referencingColumn: 'customer', referencedColumn: 'id' }],
        },
      ],
    },
  },
});

async function expectFailures(cwd: string, table: string, flags: string[] = []) {
  const { status, stdout, stderr } = await headrace(['audit', '--format=json', ...flags], { cwd });
  expect([status, stderr]).toEqual([1, '']);
  expect(JSON.parse(stdout).failures).toMatchObject(
    [
      ['enum', 'status', [{ id: '2', status: '-lost' }]],
      ['pattern', 'status', [{ id: '2', status: '-lost' }]],
      ['minimum', 'amount', [{ customer: '8' }]],
      ['minimum', 'placed', [{ customer: null }]],
      ['maximum', 'sizes', [{ sizes: expect.stringMatching(/^10(\.0)?$/) }]],
      ['pattern', 'items.codes', [{ id: '1', 'items.codes': 'b' }]],
      ['primaryKey', 'id', [{ id: '2' }, { id: '2' }]],
      ['foreignKey', 'customer', [{ customer: '8' }]],
    ].map(([rule, column, samples]) => ({ table, rule, column, rows: samples.length, samples })),
  );
}

it('audit finds what was loaded before the rules were written, and runs lists the loads', async () => {
  const cell = (value) =>
    Array.isArray(value)
      ? `"${JSON.stringify(value).replaceAll('"', '""')}"`
      : value === null
        ? ''
        : `"${value}"`;
  const cwd = scratch({
    'schemas/tables/shop/customers.json': CUSTOMERS,
    'schemas/tables/shop/orders.json': UNRULED,
    'customers.csv': 'id\n7\n',
    'orders.csv': [ORDERS.map(({ name }) => name), ...ROWS.map((row) => row.map(cell))].join('\n'),
  });
  const run = (...args: string[]) => headrace(args, { cwd });
  expect(await run('runs', '--format=json')).toMatchObject({
    status: 0,
    stdout: '[]\n',
    stderr: expect.stringContaining('There is no warehouse'),
  });
  for (const name of ['customers', 'orders'])
    await run('run', 'csv-load', '--input-csv', `${name}.csv`, '--table', `shop.${name}`);

  const listed = JSON.parse((await run('runs', '--format=json')).stdout);
  expect(listed).toMatchObject([
    { id: expect.any(String), pipeline: 'csv-load', input_records: 3, wrong_records: 0 },
    { input_records: 1, tables: expect.arrayContaining([expect.objectContaining({ rows: 1 })]) },
  ]);
  const newest = await run('runs', '--limit=1');
  expect(newest.stdout).toMatch(/csv-load +3 +0 +orders.csv +shop.orders: 3 rows, replacing all/);
  expect(newest.stdout).not.toContain('customers');
  expect(newest.stderr).toContain('stops after 1 run');
  expect(await run('runs', '--pipeline=csv-lod', '--format=csv')).toMatchObject({
    stdout: 'id,pipeline,started,input_records,wrong_records,inputs,tables\n',
    stderr: expect.stringContaining('Did you mean "csv-load"?'),
  });

  writeFiles(cwd, ruledFiles('shop'));
  await expectFailures(cwd, 'shop.orders');
  expect((await run('audit', 'shop.orders')).stdout).toMatch(
    /FAILED {2}foreignKey: in 1 row, \(customer\) is not in shop.customers \(id\)\n.*\n.*\n +2 +8 +it's\\npaid/,
  );
  expect(await run('audit', 'shop.customers')).toMatchObject({
    status: 0,
    stdout:
      'shop.customers: 1 row\n  ok      primaryKey of id\n\nChecked 1 rule in 1 table: none failed.\n',
  });
  for (const [name, status] of Object.entries({ 'shop.order': 1, orders: 2 })) {
    const stderr = expect.stringContaining('Did you mean "shop.orders"?');
    expect(await run('audit', name)).toMatchObject({ status, stderr });
  }
});

describe.skipIf(lacks('go', 'python3'))('with the emulators', () => {
  const emulators = useEmulators();

  it('audit finds the same on BigQuery, and runs misses its history', async () => {
    const { dataset, createTable, queryFlags } = await sandbox(emulators);
    const cwd = scratch(ruledFiles(dataset));
    const rows = ROWS.map((row) =>
      Object.fromEntries(ORDERS.map(({ name }, at) => [name, row[at]])),
    );
    const orders = await createTable('orders', UNRULED, rows);
    expect(await headrace(['audit', ...queryFlags], { cwd })).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('ERROR   Not checked. It is not in the warehouse.'),
    });
    await createTable('customers', CUSTOMERS, [{ id: 7 }]);
    await expectFailures(cwd, orders, queryFlags);
    expect(await headrace(['runs', '--format=json', ...queryFlags], { cwd })).toMatchObject({
      status: 0,
      stdout: '[]\n',
      stderr: expect.stringContaining('No history is kept'),
    });
  });
});
