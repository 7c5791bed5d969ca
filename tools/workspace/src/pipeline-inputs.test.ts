import { expect, it } from 'vitest';
import { scratch, workspaceRoot } from '@headrace/test-support';

it('an app depends on the view that it reads, and on all beneath that', async () => {
  const { createNodes } = await import(`${workspaceRoot}/tools/nx-plugin/pipeline-inputs.mjs`);
  const root = scratch({
    'schemas/pipelines/a.json': { reads: { tables: ['report.top'] } },
    'schemas/views/report/top.sql': 'SELECT * FROM `report` .\n `mid` JOIN `shop.log_*`',
    'schemas/views/report/mid.SQL': Buffer.from('\ufeffSELECT * FROM shop.old', 'utf16le'),
    'schemas/views/report/unread.sql': 'SELECT * FROM shop.other',
    'schemas/tables/shop/old.json': { view: { query: 'SELECT * FROM shop.orders, report.top' } },
    'schemas/tables/shop/orders.json': [],
    'schemas/tables/shop/log_1.json': [],
    'schemas/tables/shop/other.json': [],
  });
  const [[, { projects }]] = createNodes[1](['apps/a/project.json'], {}, { workspaceRoot: root });
  expect(
    projects['apps/a'].namedInputs.pipeline.map((file) => file.split('/schemas/')[1]).sort(),
  ).toEqual([
    'pipelines/a.json',
    'tables/report/mid.json',
    'tables/report/top.json',
    'tables/shop/log_1.json',
    'tables/shop/old.json',
    'tables/shop/orders.json',
    'views/report/mid.SQL',
    'views/report/mid.json',
    'views/report/top.json',
    'views/report/top.sql',
  ]);
});
