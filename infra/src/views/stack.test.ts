import { describe, expect, it } from 'vitest';
import { lacks, scratch } from '@headrace/test-support';
import { judged } from '../app';
import { environmentsWith, synthesize } from '../google/synth.test-util';
import { logicalId } from '../terraform/logical-id';
import { terraform } from '../terraform/run.test-util';

const [ID, TOTAL] = [
  { name: 'id', type: 'STRING' },
  { name: 'total', type: 'INTEGER' },
];
const ORDERS = { 'tables/shop/orders.json': [ID, TOTAL] };
const SUMS = {
  'views/report/sums.sql': 'SELECT id, SUM(total) AS spent FROM shop.orders GROUP BY id',
  'views/report/sums.json': { materializedView: {}, clustering: { fields: ['id'] } },
};
const address = (id) => `google_bigquery_table.${logicalId('table', id)}`;
const approval = (table, rule) => ({ table, rule, reason: 'Nobody reads it.' });

async function synth(files) {
  const catalog = { ...ORDERS, ...files };
  const { views } = await judged({ catalogFolder: scratch(catalog), environments: [] });
  const { stack } = synthesize(catalog, environmentsWith(), views);
  const of = (id) => stack.resource.google_bigquery_table[logicalId('table', id)];
  return { stack, of, all: (type) => Object.values(stack.resource[type] ?? {}) };
}

describe('views in a Google stack', () => {
  it('are in standard SQL, unprotected, and behind all that they read', async () => {
    const { of } = await synth({
      'views/report/a.sql': '-- The top.\nSELECT * FROM report.b;\n',
      'views/report/b.sql':
        'SELECT other.f(id) AS x FROM shop.orders JOIN `far-away.d.t` USING (id)',
      'tables/report/c.json': { view: { query: 'SELECT 1 AS one' } },
    });
    expect(of('report.a')).toEqual({
      dataset_id: expect.stringContaining('dataset_report_'),
      table_id: 'a',
      description: 'The top.',
      deletion_protection: false,
      depends_on: [address('report.b')],
      view: {
        query: expect.stringMatching(
          /^-- The top.\nSELECT \* FROM report.b\n-- Headrace: columns \w+$/,
        ),
        use_legacy_sql: false,
      },
    });
    expect(of('report.b').depends_on).toEqual([address('shop.orders')]);
    expect(of('report.c').view).toEqual({ query: 'SELECT 1 AS one', use_legacy_sql: false });
  });

  it('never pass with an error, or unjudged', async () => {
    const files = { 'views/shop/v.sql': 'SELECT fax FROM shop.orders' };
    await expect(synth(files)).rejects.toThrow(/v\.sql:1:8[^]*fax/);
    expect(() => synthesize({ ...ORDERS, ...files }, environmentsWith())).toThrow(
      'not been judged',
    );
  });

  it('get another text when their columns change, and only then', async () => {
    const queries = async (...fields) => {
      const { of } = await synth({
        'tables/shop/orders.json': fields,
        'views/shop/star.sql': 'SELECT * FROM shop.orders',
        'views/shop/ids.sql': 'SELECT id FROM shop.orders',
      });
      return [of('shop.star').view.query, of('shop.ids').view.query];
    };
    const [[star, ids], [wider, same]] = [await queries(ID), await queries(ID, TOTAL)];
    expect(wider).not.toBe(star);
    expect(same).toBe(ids);
  });

  it('are made again with their table, or with a column that they store', async () => {
    const { of } = await synth(SUMS);
    expect(of('report.sums')).toMatchObject({
      materialized_view: { query: SUMS['views/report/sums.sql'] },
      clustering: ['id'],
      lifecycle: {
        replace_triggered_by: [
          `terraform_data.${logicalId('definition', 'report.sums')}`,
          `${address('shop.orders')}.creation_time`,
        ],
      },
    });
    const definition = async (...fields) => {
      const { stack } = await synth({
        ...SUMS,
        'views/report/sums.sql': 'SELECT id FROM shop.orders WHERE total > 0',
        'tables/shop/orders.json': fields,
      });
      return stack.resource.terraform_data[logicalId('definition', 'report.sums')].input;
    };
    const first = await definition(ID, TOTAL);
    expect(await definition(ID, TOTAL, { name: 'note', type: 'STRING' })).toBe(first);
    expect(await definition(ID, { ...TOTAL, type: 'FLOAT' })).not.toBe(first);
  });

  it('are imported, a materialized one without being computed again', async () => {
    const imported = { report: ['prod'], 'report.sums': ['prod'] };
    const { stack, of } = await synth({ ...SUMS, 'imported.json': imported });
    expect(stack.import).toContainEqual({
      to: address('report.sums'),
      id: 'projects/acme-prod/datasets/report/tables/sums',
    });
    expect(of('report.sums').lifecycle.ignore_changes).toEqual(['materialized_view[0].query']);
  });

  it.each([
    [[], ['report.v', 'shop.orders']],
    [['shop'], ['report.v']],
  ])('authorised on %j, give a pipeline %j', async (authorizedOn, readable) => {
    const { all } = await synth({
      'views/report/v.sql': 'SELECT id FROM shop.orders',
      'views/report/v.json': { authorizedOn },
      'tables/shop/secret.json': [ID],
      'datasets/shop.json': { readers: ['group:a@example.com'] },
      'pipelines/p.json': {
        description: 'Reads.',
        parameters: {},
        reads: { tables: ['report.v'] },
      },
    });
    const reference = (id, attribute) => `\${${address(id)}.${attribute}}`;
    const reads = all('google_bigquery_table_iam_member').filter(({ role }) =>
      role.endsWith('Viewer'),
    );
    expect(reads.map(({ table_id }) => table_id).sort()).toEqual(
      readable.map((id) => reference(id, 'table_id')),
    );
    expect(all('google_bigquery_dataset_access')).toEqual(
      authorizedOn.map((name) => ({
        project: 'acme-prod',
        depends_on: [
          expect.stringMatching(/^google_bigquery_dataset_iam_member.read_dataset_shop/),
        ],
        dataset_id: `\${google_bigquery_dataset.${logicalId('dataset', name)}.dataset_id}`,
        view: {
          project_id: 'acme-prod',
          dataset_id: reference('report.v', 'dataset_id'),
          table_id: reference('report.v', 'table_id'),
        },
        lifecycle: { replace_triggered_by: [`${address('report.v')}.creation_time`] },
      })),
    );
  });

  it('are deleted where a table is forgotten, by the later approval of a name', async () => {
    const { stack } = await synth({
      'views/shop/kept.sql': 'SELECT 1 AS one',
      'approvals.json': [
        approval('shop.kept', 'table-removed'),
        approval('gone.v', 'table-removed'),
        approval('gone.v', 'view-removed'),
        approval('shop.t', 'view-removed'),
        approval('shop.t', 'table-removed'),
      ],
    });
    expect(stack.removed.map(({ from }) => from)).toEqual([
      address('shop.t'),
      `google_bigquery_dataset.${logicalId('dataset', 'gone')}`,
    ]);
  });

  it.skipIf(lacks('terraform'))('reach Terraform as the text that was written', async () => {
    const texts = [
      '${var.x} %{ if } $${a} %%{b} \\\\ é',
      '${x} %{y}',
      '${TfToken[TOKEN.1]} #{TfToken[TOKEN.2]} -1.8881545897087626e+289',
    ];
    const queries = texts.map((text) => `SELECT '${text}' AS text`);
    const { of } = await synth(
      Object.fromEntries(queries.map((sql, at) => [`views/shop/v${at}.sql`, sql])),
    );
    const value = queries.map((_, at) => of(`shop.v${at}`).view.query);
    const cwd = scratch({ 'main.tf.json': { output: { queries: { value } } } });
    terraform(cwd, 'apply', '-auto-approve');
    expect(JSON.parse(terraform(cwd, 'output', '-json', 'queries'))).toEqual(queries);
  });
});
