import type { Field, Table, View } from '@headrace/catalog';

const field = (name: string, type: Field['type'], more?: Partial<Field>): Field => ({
  name,
  type,
  mode: 'NULLABLE',
  ...more,
});
const table = (id: string, fields: Field[], more?: Partial<Table>): Table => ({
  id,
  fields,
  deletionProtection: true,
  ...more,
});

export const TABLES = [
  table('shop.orders', [
    field('id', 'INTEGER', { mode: 'REQUIRED' }),
    field('customer', 'STRING'),
    field('total', 'NUMERIC'),
    field('placed', 'TIMESTAMP'),
    field('address', 'RECORD', { fields: [field('city', 'STRING')] }),
    field('items', 'RECORD', {
      mode: 'REPEATED',
      fields: [field('sku', 'STRING'), field('n', 'INTEGER')],
    }),
  ]),
  table('shop.events_2025', [field('id', 'INTEGER'), field('body', 'JSON')], {
    timePartitioning: { type: 'DAY' },
  }),
  table('shop.Files', [field('line', 'STRING')], { externalDataConfiguration: { sourceUris: [] } }),
  table('shop.detected', [], { externalDataConfiguration: { sourceUris: [] } }),
];

export const view = (sql: string, id = 'shop.report'): View => ({ id, sql, path: `${id}.sql` });
