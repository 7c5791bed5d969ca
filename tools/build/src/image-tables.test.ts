import { expect, it } from 'vitest';
import { Catalog } from '@headrace/catalog';
import { scratch } from '@headrace/test-support';
import { imageTables } from './image-tables';

const table = (tableId?: string, projectId?: string) => ({
  fields: [{ name: 'id', type: 'STRING' }],
  tableConstraints: {
    foreignKeys: tableId && [
      {
        referencedTable: { projectId, datasetId: 'd', tableId },
        columnReferences: [{ referencingColumn: 'id', referencedColumn: 'id' }],
      },
    ],
  },
});

it('holds every table that a pipeline may write, and what their keys refer to', () => {
  const catalog = new Catalog(
    scratch({
      'pipelines/p.json': {
        description: '',
        parameters: {
          rows: { type: 'csv', schema: 'd.typed', help: 'Help.' },
          view: { type: 'table', role: 'input', default: 'd.view', help: 'Help.' },
        },
        writes: { tables: ['acme:d.listed'], datasets: ['whole'] },
      },
      'tables/d/typed.json': table('unused', 'other'),
      'views/d/view.sql': 'SELECT id FROM d.unused',
      'tables/d/listed.json': table(),
      'tables/whole/a.json': table('near'),
      'tables/d/near.json': table('far'),
      'tables/d/far.json': table('near'),
      'tables/d/unused.json': table(),
    }),
  );
  expect(imageTables(catalog.pipeline('p'), catalog)).toEqual([
    'd.typed',
    'd.listed',
    'whole.a',
    'd.near',
    'd.far',
  ]);
});
