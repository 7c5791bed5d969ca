import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { fakeServer, fakeWarehouse, scratch } from '@headrace/test-support';
import { gatherFacts } from './gather-facts';

const ID = [{ name: 'id', type: 'STRING' }];
const TWO = { 'tables/shop/orders.json': ID, 'tables/shop/errors.json': ID };

describe('a catalog', () => {
  it('has edges from buckets through pipelines to tables and views', async () => {
    const facts = await gatherFacts(
      scratch({
        ...TWO,
        'buckets/input.json': {},
        'datasets/reports.json': { description: 'For analysts.' },
        'pipelines/load.json': {
          description: 'Loads.',
          reads: { buckets: ['input', 'input'] },
          parameters: { table: { type: 'table', default: 'shop.orders', help: 'The table.' } },
        },
        'views/reports/totals.sql': 'SELECT COUNT(*) AS orders FROM shop.orders',
        'views/reports/wider.sql': 'SELECT * FROM reports.totals, `other.data.rates`',
      }),
    );
    expect(facts.edges.map(({ from, to }) => `${from.kind} ${from.name} > ${to.name}`)).toEqual([
      'bucket input > load',
      'pipeline load > shop.orders',
      'table shop.orders > reports.totals',
      'view reports.totals > reports.wider',
    ]);
    expect(facts.views).toMatchObject([
      { file: 'views/reports/totals.sql', fields: [{ name: 'orders' }], readsOutside: [] },
      { fields: undefined, readsOutside: ['other.data.rates'] },
    ]);
    expect(facts.tables.map(({ table }) => table.id)).toEqual(['shop.errors', 'shop.orders']);
    expect(facts.datasets.map(({ file }) => file)).toEqual(['datasets/reports.json', undefined]);
  });

  it('fails with the findings of a table or a view', async () => {
    const table = { 'tables/shop/orders.json': [{ name: 'id', type: 'STRNG' }] };
    await expect(gatherFacts(scratch(table))).rejects.toThrow(/orders\.json:\d+[^]*STRNG/);
    const view = { ...TWO, 'views/shop/v.sql': 'SELECT price FROM shop.orders' };
    await expect(gatherFacts(scratch(view))).rejects.toThrow(/v\.sql:1:8[^]*price/);
  });
});

describe('a local warehouse', () => {
  it.each([
    ['missing.duckdb', /There is no warehouse at/, /^No warehouse was found/, 0],
    ['junk.duckdb', /is not a DuckDB database/, /^The local warehouse could not be read/, 1],
  ])('%s is an error only if it was named', async (name, error, note, warnings) => {
    const file = join(scratch({ 'junk.duckdb': 'junk'.repeat(5000) }), name);
    const [folder, location, warn] = [scratch(TWO), { kind: 'duckdb' as const, file }, vi.fn()];
    await expect(gatherFacts(folder, { location, isNamed: true })).rejects.toThrow(error);
    const { warehouse } = await gatherFacts(folder, { location, isNamed: false }, warn);
    expect(warehouse).toEqual({ notes: [expect.stringMatching(note)] });
    expect(warn).toHaveBeenCalledTimes(warnings);
  });
});

describe('BigQuery', () => {
  const factsFrom = (bigqueryEndpoint: string, files: Record<string, unknown> = TWO) =>
    gatherFacts(scratch(files), {
      location: { kind: 'bigquery', cloud: { project: 'acme', bigqueryEndpoint } },
      isNamed: true,
    });

  it('gives counts from metadata, and says why a table has none', async () => {
    const { url, requests } = await fakeWarehouse({
      'shop.orders': { numRows: '40', streamingBuffer: { estimatedRows: '2' } },
      'shop.errors': 403,
      'shop.files': { type: 'EXTERNAL', numRows: '0' },
    });
    const more = { 'tables/shop/files.json': ID, 'tables/shop/new.json': ID };
    const { tables, warehouse } = await factsFrom(url, { ...TWO, ...more });
    expect(tables.map(({ rows, rowsNote }) => rows ?? rowsNote)).toEqual([
      expect.stringContaining('may not see'),
      expect.stringContaining('no count'),
      expect.stringContaining('not have this table yet'),
      42,
    ]);
    expect(warehouse).toMatchObject({
      name: 'BigQuery project acme',
      notes: [expect.stringContaining('no history')],
    });
    expect(requests.every(({ method }) => method === 'GET')).toBe(true);
  });

  it('fails for a project that has nothing of the catalog', async () => {
    const { url } = await fakeWarehouse({});
    await expect(factsFrom(url)).rejects.toThrow(/acme has none of the catalog’s tables/);
  });

  /** A BigQuery whose history has 31 runs of a pipeline. */
  async function withRuns(pipeline: string, written: object[]) {
    const run = (n: number) => ({
      id: `r${n}`,
      pipeline,
      started: '2026-01-02T03:04:05Z',
      input_records: '9',
      wrong_records: '2',
      inputs: '[{"input":"MARKER"}]',
      tables: JSON.stringify(written),
    });
    const { url } = await fakeServer(() => [
      200,
      {
        type: 'TABLE',
        numRows: '5',
        jobReference: { jobId: 'j' },
        status: { state: 'DONE' },
        jobComplete: true,
        schema: { fields: Object.keys(run(0)).map((name) => ({ name, type: 'STRING' })) },
        rows: Array.from({ length: 31 }, (_, n) => ({
          f: Object.values(run(n)).map((v) => ({ v })),
        })),
      },
    ]);
    return factsFrom(url);
  }

  it('keeps only the counts of the last runs', async () => {
    const facts = await withRuns('load', [
      { table: 'acme.shop.orders', rows: 7, write: 'partitions', partitions: ['MARKER'] },
      { table: 'other.shop.errors', rows: 2, write: 'replace', where: { day: 'MARKER' } },
    ]);
    expect(facts.tables.map(({ runs }) => runs.length)).toEqual([0, 30]);
    expect(facts.tables[1]?.runs[0]).toMatchObject({ id: 'r0', read: 9, rejected: 2 });
    expect(facts.pipelines).toEqual([]);
    expect(JSON.stringify(facts)).not.toContain('MARKER');
  });

  it('has the package’s pipeline that has run, with its errors table', async () => {
    const written = ['acme.shop.orders', 'acme.csv_load.errors', 'other.json_load.errors'];
    const { pipelines, tables, datasets, edges } = await withRuns(
      'csv-load',
      written.map((table) => ({ table, rows: 1, write: 'append' })),
    );
    expect(pipelines.map(({ name, file, runs }) => [name, file, runs.length])).toEqual([
      ['csv-load', undefined, 30],
    ]);
    expect(tables.map(({ table, file, rows }) => [table.id, file, rows])).toEqual([
      ['csv_load.errors', undefined, 5],
      ['shop.errors', 'tables/shop/errors.json', 5],
      ['shop.orders', 'tables/shop/orders.json', 5],
    ]);
    expect(datasets[0]).toEqual({ dataset: { name: 'csv_load', environments: [] } });
    expect(edges.map(({ from, to }) => [from.name, to.name])).toEqual([
      ['csv-load', 'csv_load.errors'],
    ]);
  });
});
