import type { Field } from '@headrace/catalog';
import type { Run, SiteFacts, Subject, TableFacts } from './facts/site-facts';

const column = (name: string, more: Partial<Field> = {}): Field => ({
  name,
  type: 'STRING',
  mode: 'NULLABLE',
  ...more,
});

const tableFacts = (id: string, fields: Field[], more = {}): TableFacts => ({
  file: `tables/${id.replace('.', '/')}.json`,
  table: { id, fields, deletionProtection: true, ...more },
  revisions: [],
  revisionNotes: [],
  runs: [],
});

export const noFacts: SiteFacts = {
  title: 'acme',
  datasets: [],
  tables: [],
  views: [],
  pipelines: [],
  buckets: [],
  edges: [],
  warehouse: { notes: [] },
};

/** A shop with one of everything. `mark` is added to each name and to each other text of a user. */
export function sampleFacts(mark = ''): SiteFacts {
  const [bucket, load, orders, customers, revenue] = [
    ['bucket', 'input'],
    ['pipeline', 'load-orders'],
    ['table', 'shop.orders'],
    ['table', 'shop.customers'],
    ['view', 'shop.revenue'],
  ].map(([kind, name]) => ({ kind, name: name + mark }) as Subject);
  const runs = [3, 0, 41, 12, 0, 0, 7, 2, 0, 18, 5, 0].map((rejected, index): Run => ({
    id: `run-${index}${mark}`,
    pipeline: load.name,
    started: `2026-02-${28 - index}T04:00:00.000Z`,
    read: 1200 + index,
    rejected,
    written: [{ table: orders.name, rows: 1200 + index - rejected, write: 'partitions' }],
  }));
  const fields = [
    column('order_id', { type: 'INTEGER', mode: 'REQUIRED', description: `Identifies it.${mark}` }),
    column('customer_id', { description: 'Who placed it.', was: [{ name: `client${mark}` }] }),
    column('ordered_on', { type: 'DATE', mode: 'REQUIRED' }),
    column(`status${mark}`, {
      checks: { enum: ['open', `paid${mark}`], pattern: `^[a-z]+$${mark}` },
    }),
    column('lines', {
      type: 'RECORD',
      mode: 'REPEATED',
      description: 'What was bought.',
      fields: [
        column('sku', { description: 'The article, as the warehouse knows it.' }),
        column('price', {
          type: 'RECORD',
          fields: [
            column('amount', { type: 'NUMERIC', precision: 12, scale: 2, checks: { minimum: 0 } }),
          ],
        }),
      ],
    }),
    column('email', {
      policyTags: [`projects/acme/locations/eu/taxonomies/4815162342/policyTags/108${mark}`],
    }),
  ];
  const settings = {
    description: `One row for each order.${mark}`,
    primaryKey: ['order_id'],
    foreignKeys: [{ table: customers.name, columns: [{ from: 'customer_id', to: 'id' }] }],
    timePartitioning: { type: 'DAY', field: 'ordered_on', expirationMs: 90 * 86_400_000 },
    clustering: ['customer_id'],
    labels: { team: `shop${mark}` },
  };
  const revision = {
    commit: '0123456789abcdef',
    date: '2026-02-10T09:00:00.000Z',
    author: `Test${mark}`,
    subject: `Drop the fax number${mark}`,
    changes: [
      {
        column: `fax${mark}`,
        rule: 'column-removed',
        effect: 'drops-data',
        message: `The column is removed.${mark}`,
      } as const,
    ],
  };
  return {
    title: `acme${mark}`,
    commit: revision.commit,
    datasets: [
      {
        dataset: {
          name: 'shop',
          description: `The web shop.${mark}`,
          readers: [`group:analysts@example.com${mark}`],
        },
      },
    ],
    tables: [
      tableFacts(customers.name, [column('id', { description: 'As in orders.' })]),
      { ...tableFacts(orders.name, fields, settings), rows: 14_378, runs, revisions: [revision] },
    ],
    views: [
      {
        file: 'views/shop/revenue.sql',
        view: {
          id: revenue.name,
          path: '',
          sql: `SELECT ordered_on, SUM(line.price.amount) AS amount -- before tax${mark}\nFROM shop.orders, UNNEST(lines) AS line\nGROUP BY 1`,
        },
        fields: [column('ordered_on', { type: 'DATE' }), column('amount', { type: 'NUMERIC' })],
        readsOutside: [`other.fx.rates${mark}`],
      },
    ],
    pipelines: [
      {
        file: 'pipelines/load-orders.json',
        name: load.name,
        description: `Loads the day's files.${mark}`,
        examples: [`--day 2026-01-31${mark}`],
        flags: [
          { name: 'day', type: 'date', required: true, help: `The day to load.${mark}` },
          { name: 'table', type: 'table', default: orders.name, help: 'Where the rows go.' },
        ],
        runs,
      },
    ],
    buckets: [
      {
        file: 'buckets/input.json',
        bucket: {
          name: bucket.name,
          storageClass: 'STANDARD',
          versioning: true,
          lifecycle: [
            { action: { type: 'Delete' }, condition: { age: 30, matchesPrefix: [`tmp/${mark}`] } },
          ],
        },
      },
    ],
    edges: [
      [bucket, load],
      [load, orders],
      [orders, revenue],
      [customers, load],
      [customers, revenue],
    ].map(([from, to]) => ({ from, to })),
    warehouse: { name: 'the local warehouse', readAt: '2026-03-01T08:00:00.000Z', notes: [] },
  };
}

/** One pipeline that writes every table. */
export function largeFacts(tables: number, columns: number): SiteFacts {
  const { pipelines } = sampleFacts();
  const all = Array.from({ length: tables }, (_, table) =>
    tableFacts(
      `big.t${table}`,
      Array.from({ length: columns }, (_, index) =>
        column(`t${table}_c${index}`, { description: `Measure ${index} of the day.` }),
      ),
    ),
  );
  return {
    ...noFacts,
    datasets: [{ dataset: { name: 'big' } }],
    tables: all,
    pipelines,
    edges: all.map(({ table }) => ({
      from: { kind: 'pipeline', name: pipelines[0].name },
      to: { kind: 'table', name: table.id },
    })),
  };
}
