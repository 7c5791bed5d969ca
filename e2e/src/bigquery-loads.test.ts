import { describe, expect, it } from 'vitest';
import { headrace, lacks, queryRows, scratch } from '@headrace/test-support';
import { createHistory, sandbox } from './support/sandbox';
import { useEmulators } from './support/servers';
import { fieldsOf } from './support/warehouse';

const FIELDS = [
  { name: 'id', type: 'INTEGER', mode: 'REQUIRED' },
  { name: 'day', type: 'DATE' },
  { name: 'note', type: 'STRING' },
];

describe.skipIf(lacks('go', 'python3'))('daily loads on the emulator', { timeout: 240_000 }, () => {
  const emulators = useEmulators();

  async function setUp(settings = {}) {
    const { createTable, runFlags, queryFlags, upload } = await sandbox(emulators);
    const table = await createTable('t', FIELDS);
    const errors = await createTable('rejected', fieldsOf('csv_load.errors'));
    const cwd = scratch({
      [`schemas/tables/${table.replace('.', '/')}.json`]: JSON.stringify({
        schema: { fields: FIELDS },
        ...settings,
      }),
    });
    let files = 0;
    async function load(text, ...flags) {
      const input = await upload(`${files++}.csv`, text);
      const tables = ['--table', table, '--errors-bq-table', errors];
      return headrace(['run', 'csv-load', '--input-csv', input, ...tables, ...runFlags, ...flags], {
        cwd,
      });
    }
    const rows = async (from = table) =>
      (await queryRows(cwd, `SELECT * FROM ${from} ORDER BY 1`, ...queryFlags)).map(Object.values);
    return {
      load,
      rows,
      errors,
      runs: () => headrace(['runs', '--format=json', ...queryFlags], { cwd }),
    };
  }
  const passes = { status: 0, stderr: expect.not.stringMatching(/warning/i) };

  it('csv-load writes in every way, with only the user’s own tables', async () => {
    const { load, rows, errors } = await setUp({
      timePartitioning: { type: 'DAY', field: 'day' },
      tableConstraints: { primaryKey: { columns: ['id'] } },
    });
    expect(await load('id,day,note\n1,2026-01-01,a\n2,2026-01-02,b\nx,,\n')).toMatchObject({
      status: 0,
    });
    expect(await load('id,day,note\n3,2026-01-02,c\n', '--write=partitions')).toMatchObject(passes);
    expect(await load('id,note\n1,mended\n4,d\n', '--write=merge')).toMatchObject({ status: 0 });
    expect(await load('id,day,note\n5,,e\n', '--write=merge', '--dry-run')).toMatchObject(passes);
    expect(await load('id,day,note\n1,,again\n', '--write=append')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('would repeat 1 primary key'),
    });
    expect(await rows()).toEqual([
      [1, '2026-01-01', 'mended'],
      [3, '2026-01-02', 'c'],
      [4, null, 'd'],
    ]);
    expect(await rows(errors)).toHaveLength(1);
  });

  it('daily-revenue replaces one day', async () => {
    const { createTable, runFlags, queryFlags } = await sandbox(emulators);
    const order = (order_id, customer_id, ordered_on) => ({
      order_id,
      customer_id,
      ordered_on,
      amount: '2.5',
    });
    const old = (ordered_on) => ({ customer_id: 'old', ordered_on, orders: 9 });
    const tables = {
      orders: await createTable('o', fieldsOf('sales.orders'), [
        ...[order(1, 'a', '2026-01-01'), order(2, 'a', '2026-01-02'), order(3, '?', '2026-01-02')],
      ]),
      customers: await createTable('c', fieldsOf('sales.customers'), [{ customer_id: 'a' }]),
      revenue: await createTable('r', fieldsOf('sales.daily_revenue'), [
        old('2026-01-01'),
        old('2026-01-02'),
      ]),
      'errors-bq-table': await createTable('e', fieldsOf('sales.errors')),
    };
    const flags = Object.entries(tables).map(([flag, table]) => `--${flag}=${table}`);
    const cwd = scratch();
    for (let runs = 0; runs < 2; runs++) {
      const args = ['run', 'daily-revenue', '--day=2026-01-02', ...flags, ...runFlags];
      expect(await headrace(args, { cwd })).toMatchObject({ status: 0 });
    }
    const sql = `SELECT customer_id, orders, (SELECT COUNT(*) FROM ${tables['errors-bq-table']}) AS errors FROM ${tables.revenue} ORDER BY ordered_on`;
    expect(await queryRows(cwd, sql, ...queryFlags)).toEqual([
      { customer_id: 'old', orders: 9, errors: 1 },
      { customer_id: 'a', orders: 1, errors: 1 },
    ]);
  });

  it('--new-files-only needs the history, and then skips a known file under another name', async () => {
    const { load, rows, runs } = await setUp();
    const again = () => load('id,day,note\n1,,a\n', '--write=append', '--new-files-only');
    expect(await again()).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('Deploy the stack'),
    });
    await createHistory(emulators);
    expect([await again(), await again()]).toMatchObject([{ status: 0 }, { status: 0 }]);
    expect(await rows()).toEqual([[1, null, 'a']]);
    expect(JSON.parse((await runs()).stdout)).toMatchObject([
      { input_records: 0 },
      { input_records: 1 },
    ]);
  });
});
