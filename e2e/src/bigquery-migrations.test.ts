// As far as the emulator goes. It takes one action in an ALTER TABLE and no snapshot that expires,
// and goes on describing a table as it was before a statement.
import { beforeAll, describe, expect, it } from 'vitest';
import { planMigrations, runMigrations } from '@headrace/io';
import { lacks } from '@headrace/test-support';
import { useEmulators } from './support/servers';

const column = (name, type, was) => ({ name, type, mode: 'NULLABLE', was: was && [was] });
const [CODE, AMOUNT] = [column('code', 'STRING'), column('amount', 'INTEGER')];

describe.skipIf(lacks('go', 'python3'))('a migration on the emulator', { timeout: 120_000 }, () => {
  const emulators = useEmulators();
  let cloud;
  async function post(path, body) {
    const response = await fetch(`${cloud.bigqueryEndpoint}/bigquery/v2/projects/test${path}`, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(body),
    });
    const answer = await response.json();
    expect(answer.error ?? answer.errors).toBeUndefined();
    return answer;
  }
  const query = async (sql) =>
    (await post('/queries', { query: sql, useLegacySql: false })).rows?.map(({ f }) =>
      f.map(({ v }) => v),
    );

  async function plan(tableId, fields, approvals = []) {
    const tableReference = { projectId: 'test', datasetId: 'shop', tableId };
    await post('/datasets/shop/tables', { tableReference, schema: { fields: [CODE, AMOUNT] } });
    await query(`INSERT INTO shop.${tableId} VALUES ('007', 1), ('8', 2), (NULL, 3)`);
    return planMigrations(cloud, [{ id: `shop.${tableId}`, fields }], approvals);
  }

  beforeAll(async () => {
    cloud = { project: 'test', bigqueryEndpoint: emulators.bigqueryEndpoint };
    await post('/datasets', { datasetReference: { projectId: 'test', datasetId: 'shop' } });
  });

  it('renames a column and keeps its values', async () => {
    const migrations = await plan('renamed', [column('sku', 'STRING', { name: 'code' }), AMOUNT]);
    await runMigrations(cloud, migrations, () => {});
    expect(await query('SELECT sku FROM shop.renamed ORDER BY amount')).toEqual([
      ['007'],
      ['8'],
      [null],
    ]);
  });

  it('finds the value that would not survive', async () => {
    const migrations = await plan('proved', [
      column('code', 'INTEGER', { type: 'STRING' }),
      AMOUNT,
    ]);
    await expect(runMigrations(cloud, migrations, () => {})).rejects.toThrow(
      '1 value of the column "code" would not survive as INTEGER, such as "007".',
    );
  });

  it('takes the statements of a drop and a widening', async () => {
    const approval = {
      table: 'shop.widened',
      rule: 'column-removed',
      column: 'code',
      reason: 'Unused.',
    };
    const [{ steps }] = await plan(
      'widened',
      [column('amount', 'NUMERIC', { type: 'INTEGER' })],
      [approval],
    );
    for (const { sql } of steps.filter((step) => step.sql)) await query(sql);
    await query('INSERT INTO shop.widened VALUES (0.5)');
    const rows = await query('SELECT * FROM shop.widened ORDER BY amount');
    expect(rows.map((row) => row.map(Number))).toEqual([[0.5], [1], [2], [3]]);
  });
});
