import { describe, expect, it } from 'vitest';
import { fakeServer } from '@headrace/test-support';
import type { Load } from '../warehouse/warehouse';
import { BigQueryWarehouse } from './bigquery-warehouse';
import { loadConfiguration, withinUriLimit } from './load';

const RUN = { id: 'run', staging: 'gs://b/temp/headrace/run' };
const load = (table: string, more: Partial<Load> = {}): Load => ({
  name: { dataset: 'd', table },
  table: { id: `d.${table}`, fields: [], deletionProtection: true },
  write: 'replace',
  shards: [`gs://b/${table}`],
  rows: 1,
  ...more,
});

/** Answers as BigQuery's reference says: a job id can be used once, and a job is not done at once. */
async function fakeBigQuery({ refusals = [], failure = (_: string) => undefined } = {}) {
  const jobs = new Map();
  const server = await fakeServer(({ method, url, body }) => {
    if (url.pathname.includes('/tables/'))
      return [200, { type: 'TABLE', location: 'europe-west3', schema: { fields: [] } }];
    if (method === 'GET') {
      const id = url.pathname.split('/').at(-1);
      if (url.searchParams.get('location') !== 'europe-west3') return [404];
      const reason = failure(id);
      if (reason === 'forbidden') return [403];
      return [
        200,
        {
          ...jobs.get(id),
          status: {
            state: 'DONE',
            errorResult: reason && { reason, message: `It was ${reason}.` },
          },
        },
      ];
    }
    if (jobs.has(body.jobReference.jobId)) return [409];
    const refusal = refusals.shift();
    // A 5xx may come after the job was accepted.
    if (refusal !== 429) jobs.set(body.jobReference.jobId, body);
    return refusal ? [refusal] : [200, { ...body, status: { state: 'RUNNING' } }];
  });
  return {
    jobs,
    warehouse: new BigQueryWarehouse(
      { project: 'p', bigqueryEndpoint: server.url },
      'gs://b/temp/',
    ),
  };
}

it('loads without touching the table’s definition', () => {
  expect(
    loadConfiguration({ write: 'replace' }, { project: 'p', dataset: 'd', table: 't' }, [
      'gs://b/1',
    ]),
  ).toEqual({
    load: {
      destinationTable: { projectId: 'p', datasetId: 'd', tableId: 't' },
      sourceUris: ['gs://b/1'],
      sourceFormat: 'NEWLINE_DELIMITED_JSON',
      createDisposition: 'CREATE_NEVER',
      writeDisposition: 'WRITE_TRUNCATE_DATA',
    },
  });
});

describe('commit', () => {
  it('starts each job once, through 429, 503 and a retried commit', async () => {
    const { jobs, warehouse } = await fakeBigQuery({ refusals: [429, 503] });
    for (let attempt = 0; attempt < 2; attempt++)
      await warehouse.commit(RUN, [load('a', { write: 'append' })]);
    expect([...jobs.keys()]).toEqual(['headrace_run_0_load_1']);
  });

  it('runs a job again under the next id when BigQuery itself failed it', async () => {
    const { jobs, warehouse } = await fakeBigQuery({
      failure: (id) => (id.endsWith('_1') ? 'backendError' : undefined),
    });
    for (let attempt = 0; attempt < 2; attempt++) await warehouse.commit(RUN, [load('a')]);
    expect([...jobs.keys()]).toEqual(['headrace_run_0_load_1', 'headrace_run_0_load_2']);
  });

  it('empties a table that has no rows to take, and appends nothing', async () => {
    const { jobs, warehouse } = await fakeBigQuery();
    await warehouse.commit(RUN, [
      load('a', { shards: [] }),
      load('b', { shards: [], write: 'append' }),
    ]);
    expect([...jobs.values()]).toMatchObject([
      { configuration: { load: { sourceUris: ['gs://b/temp/headrace/run/empty.jsonl'] } } },
    ]);
  });

  it('says exactly which tables changed when one fails', async () => {
    const { warehouse } = await fakeBigQuery({
      failure: (id) => (id.includes('_1_load') ? 'invalid' : undefined),
    });
    await expect(
      warehouse.commit(RUN, [
        load('a'),
        load('b', { scope: { column: 'of', value: 'x' } }),
        load('c'),
      ]),
    ).rejects.toThrow(
      'Loading d.b failed: It was invalid.\nAlready changed: d.a and d.b (its earlier rows for x are deleted).\nNot changed: d.c.',
    );
  });

  it('does not claim that a table is unchanged when it has lost track of the job', async () => {
    const { warehouse } = await fakeBigQuery({ failure: () => 'forbidden' });
    await expect(warehouse.commit(RUN, [load('a', { write: 'append' })])).rejects.toThrow(
      /^The outcome is unknown for d\.a: .* the job headrace_run_0_load_1\.\nNo other table/,
    );
  });

  it('appends the data last, so that a rerun after a failure cannot double it', async () => {
    const { jobs, warehouse } = await fakeBigQuery();
    await warehouse.commit(
      RUN,
      ['data', 'errors'].map((table) => load(table, { write: 'append' })),
    );
    expect(
      [...jobs.values()].map(({ configuration }) => configuration.load.destinationTable.tableId),
    ).toEqual(['errors', 'data']);
  });
});

it.each([10_000, 10_001, 400_000])('fits %i shards into one job, each once', async (length) => {
  const shards = Array.from({ length }, (_, n) => `s${n}`);
  const joined = new Map();
  const contents = (path: string) => joined.get(path)?.flatMap(contents) ?? [path];
  const uris = await withinUriLimit(shards, async (path, parts) => joined.set(path, parts));
  expect(uris.length).toBeLessThanOrEqual(10_000);
  expect([...joined.values()].filter((parts) => parts.length > 32)).toEqual([]);
  expect(uris.flatMap(contents).join()).toBe(shards.join());
});

it('follows the pages of a query, and refuses one that would write', async () => {
  const { url } = await fakeServer(({ url, body }) => {
    const statementType = body.configuration?.query.query.split(' ')[0];
    if (statementType)
      return [
        200,
        {
          jobReference: { jobId: 'j' },
          status: { state: 'DONE' },
          statistics: { query: { statementType } },
        },
      ];
    const page = url.searchParams.get('pageToken');
    return [
      200,
      {
        schema: { fields: [{ name: 'n', type: 'INTEGER' }] },
        rows: [{ f: [{ v: page ?? '1' }] }],
        pageToken: page ? undefined : '9007199254740993',
      },
    ];
  });
  const rows = async (sql: string) => {
    const all = [];
    for await (const page of new BigQueryWarehouse(
      { project: 'p', bigqueryEndpoint: url },
      undefined,
    ).query(sql))
      all.push(...page.rows);
    return all;
  };
  expect(await rows('SELECT n')).toEqual([[1], ['9007199254740993']]);
  await expect(rows('DELETE x')).rejects.toThrow('only reads');
});
