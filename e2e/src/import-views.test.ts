import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { fakeWarehouse, headrace, scratch, writeFiles } from '@headrace/test-support';
import { ENVIRONMENTS } from './support/importing';

const schema = { fields: [{ name: 'id', type: 'STRING' }] };
const view = (query, more = {}) => ({
  type: 'VIEW',
  schema,
  view: { query, useLegacySql: false, ...more },
});
const authorised = (projectId, tableId) => ({ view: { projectId, datasetId: 'report', tableId } });

it('imports views without their project, with their authorisations, and sees them drift', async () => {
  const { url } = await fakeWarehouse({
    shop: { access: [authorised('acme-prod', 'a'), authorised('other-project', 'b')] },
    'shop.orders': { schema },
    report: {},
    'report.a': view("-- No description.\r\nSELECT 'é acme' AS e, id FROM `acme-prod`.report.b;"),
    'report.b': { ...view('SELECT id FROM `acme-prod.shop.orders`'), description: 'Ids.' },
    'report.far': view('SELECT id FROM acme-prod.crm.people'),
    'report.sums': {
      type: 'MATERIALIZED_VIEW',
      schema,
      materializedView: {
        query: 'SELECT id FROM shop.orders',
        enableRefresh: true,
        refreshIntervalMs: '1800000',
        lastRefreshTime: '5',
      },
    },
    'report.broken': view('SELECT fax FROM shop.orders'),
    'report.named': view('SELECT id AS x FROM shop.orders', { useExplicitColumnNames: true }),
  });
  const cwd = scratch(ENVIRONMENTS);
  const run = (...args) =>
    headrace(['schema', 'import', ...args, '--env', 'prod', '--bigquery-endpoint', url], { cwd });
  const read = (name) => readFileSync(`${cwd}/schemas/views/report/${name}`, 'utf8');

  const { status, stdout } = await run('shop', 'report');
  expect([status, stdout]).toMatchInlineSnapshot(`
    [
      1,
      "Written:
      schemas/views/report/a.sql
      schemas/views/report/a.json
      schemas/views/report/b.sql
      schemas/views/report/b.json
      schemas/views/report/far.sql
      schemas/views/report/sums.sql
      schemas/views/report/sums.json
      schemas/tables/shop/orders.json

    Look at these:
      report.far: Its query still names the project acme-prod, so every environment reads from there. Import what it reads, and take the project out.

    Cannot be imported:
      report.broken: [unknown-name] Unrecognized name: fax.
      report.named: Its columns are named outside its query, as id. Name them in the query.

    Imported: 2 datasets, 1 table and 4 views. Failed: 2 views.
    schemas/imported.json records what matches its file, so a deploy of prod adopts it.
    ",
    ]
  `);
  expect(read('a.sql')).toBe("-- No description.\nSELECT 'é acme' AS e, id FROM report.b\n");
  expect(read('b.sql')).toBe('SELECT id FROM `shop.orders`\n');
  expect(['a', 'b', 'sums'].map((name) => JSON.parse(read(`${name}.json`)))).toEqual([
    { description: '', authorizedOn: ['shop'] },
    { description: 'Ids.' },
    { materializedView: {} },
  ]);
  expect((await headrace(['schema', 'check'], { cwd })).status).toBe(0);

  writeFiles(cwd, {
    'schemas/views/report/a.json': { description: '' },
    'schemas/views/report/b.sql': 'SELECT id FROM shop.orders LIMIT 1',
  });
  const drift = await run('--check', 'report.a', 'report.b', 'report.far', 'report.sums');
  expect([drift.status, drift.stdout]).toMatchInlineSnapshot(`
    [
      1,
      "schemas/views/report/a.sql differs from acme-prod:
      authorizedOn is ["shop"] there, and none in the file.

    schemas/views/report/b.sql differs from acme-prod:
      The query differs.

    Matching: 1 dataset and 2 views. Different: 2 views.
    ",
    ]
  `);
}, 180_000);
