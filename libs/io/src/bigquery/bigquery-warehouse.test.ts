import { describe, expect, it } from 'vitest';
import { fakeServer } from '@headrace/test-support';
import type { Load } from '../warehouse/warehouse';
import { BigQueryWarehouse } from './bigquery-warehouse';
import { loadConfiguration, withinUriLimit } from './load';

const RUN = { id: 'run', staging: 'gs://b/temp/headrace/run' };
const load = (table: string, more: Partial<Load> = {}): Load => ({
  name: { dataset: 'd', table },
  table: { id: `d.${table}`, fields: [], deletionProtection: true },
  columns: ['error', 'line'].map((name) => ({ name, type: 'STRING', mode: 'NULLABLE' })),
  write: 'replace',
  shards: [`gs://b/${table}`],
  rows: 1,
  ...more,
});

/** Answers as BigQuery's reference says: a job id can be used once, and a job is not done at once. */
async function fakeBigQuery({
  refusals = [],
  failure = (_: string) => undefined,
  inScope = () => '1',
  dryRun = 200,
} = {}) {
  const [jobs, found] = [new Map(), new Map()];
  const server = await fakeServer(({ method, url, body }) => {
    const id = url.pathname.split('/').at(-1);
    if (url.pathname.includes('/_headrace/')) return [404];
    if (url.pathname.includes('/tables/'))
      return [200, { type: 'TABLE', location: 'europe-west3', schema: { fields: [] } }];
    if (url.pathname.includes('/queries/')) return [200, { totalRows: found.get(id) }];
    if (method === 'GET') {
      const fault = failure(id);
      if (fault === 'forbidden') return [403];
      if (url.searchParams.get('location') !== 'europe-west3' || !jobs.has(id)) return [404];
      const status =
        typeof fault === 'string'
          ? { errorResult: { reason: fault, message: `It was ${fault}.` } }
          : fault;
      return [200, { ...jobs.get(id), status: { state: 'DONE', ...status } }];
    }
    if (body.configuration.dryRun) return [dryRun, dryRun === 200 ? { statistics: {} } : undefined];
    const { jobId } = body.jobReference;
    const refusal = refusals.shift();
    if (refusal < 500) return [refusal];
    if (jobs.has(jobId)) return [409];
    // A 5xx may come after the job was accepted.
    jobs.set(jobId, body);
    found.set(jobId, inScope());
    return refusal ? [refusal] : [200, { ...body, status: { state: 'RUNNING' } }];
  });
  const cloud = { project: 'p', bigqueryEndpoint: server.url, deadlineMs: 5000 };
  return {
    jobs,
    requests: server.requests,
    warehouse: new BigQueryWarehouse(cloud, 'gs://b/temp/'),
  };
}

it('loads without touching the table’s definition', () => {
  expect(
    loadConfiguration({ write: 'replace' }, { projectId: 'p', datasetId: 'd', tableId: 't' }, [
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
      'Loading d.b failed: It was invalid.\nThe job is p:europe-west3.headrace_run_1_load_1.\nAlready changed: d.a and d.b (its earlier rows for x are deleted).\nNot changed: d.c.',
    );
  });

  it('does not claim that a table is unchanged when it has lost track of the job', async () => {
    const { warehouse } = await fakeBigQuery({ failure: () => 'forbidden' });
    await expect(warehouse.commit(RUN, [load('a', { write: 'append' })])).rejects.toThrow(
      /^The outcome is unknown for d\.a: .* the job p:europe-west3.headrace_run_0_load_1 \(Status 403\)\.\nNo other table/,
    );
  });

  it('names the first causes of a failed load', async () => {
    const errorResult = { reason: 'invalid', message: 'Too many errors.' };
    const rows = [1, 1, 2, 3, 4, 5, 6, 7].map((n) => ({ message: `Row ${n} is bad.` }));
    const { warehouse } = await fakeBigQuery({
      failure: () => ({ errorResult, errors: [errorResult, ...rows] }),
    });
    await expect(warehouse.commit(RUN, [load('a')])).rejects.toThrow(
      /failed: Too many errors.\n( {2}Row \d is bad.\n){5} {2}And 2 other errors.\nThe job is p:europe-west3/,
    );
  });

  it('finds a job that got through before its insert was refused, and calls nothing after it', async () => {
    const { warehouse, requests } = await fakeBigQuery({ refusals: [503, 403] });
    await warehouse.commit(RUN, [load('a', { write: 'append' })]);
    expect(requests.at(-1).url.pathname).toMatch(/jobs\/headrace_run_0_load_1$/);
  });

  it.each([
    [[403], undefined, 'Loading d.a failed: Status 403.\nNo table was changed.'],
    [[503, 403], 'forbidden', 'The outcome is unknown for d.a'],
  ])(
    'after %j, says that nothing changed only if there is no job',
    async (refusals, fault, text) => {
      const { warehouse } = await fakeBigQuery({ refusals, failure: () => fault });
      await expect(warehouse.commit(RUN, [load('a')])).rejects.toThrow(text);
    },
  );

  it('refuses too many partitions before any table changes', async () => {
    const { jobs, warehouse } = await fakeBigQuery();
    await expect(
      warehouse.commit(RUN, [load('a'), load('b', { partitions: [[1, 4001]] })]),
    ).rejects.toThrow('d.b fall into at least 4,001 partitions');
    expect(jobs.size).toBe(0);
  });

  it('gives the way forward where only BigQuery can count the partitions', async () => {
    const errorResult = { reason: 'invalid', message: 'Too many partitions produced by query' };
    const { warehouse } = await fakeBigQuery({ failure: () => ({ errorResult }) });
    await expect(warehouse.commit(RUN, [load('a')])).rejects.toThrow('--write append');
  });

  const errors = load('errors', { scope: { column: 'of', value: 'x' } });

  it('sends no DELETE when no row matches, even if a retried commit would find its own', async () => {
    const counts = ['0'];
    const { jobs, warehouse } = await fakeBigQuery({ inScope: () => counts.shift() ?? '1' });
    for (let attempt = 0; attempt < 2; attempt++) await warehouse.commit(RUN, [errors]);
    expect([...jobs.keys()]).toEqual(['headrace_run_0_find_1', 'headrace_run_0_load_1']);
  });

  it('learns that a DELETE is not allowed before any table changes', async () => {
    const { jobs, warehouse } = await fakeBigQuery({ dryRun: 403 });
    await expect(warehouse.commit(RUN, [load('a'), errors])).rejects.toThrow(
      'Cannot replace the rows for x in d.errors: Status 403.',
    );
    expect([...jobs.keys()]).toEqual(['headrace_run_1_find_1']);
  });

  it('tells a failed DELETE from a failed load', async () => {
    const { warehouse } = await fakeBigQuery({
      failure: (id) => (id.includes('delete') ? 'invalid' : undefined),
    });
    await expect(warehouse.commit(RUN, [errors])).rejects.toThrow(
      'Deleting the earlier rows for x from d.errors failed: It was invalid.',
    );
  });

  it('repeats a DELETE that met another', async () => {
    const message = 'Could not serialize access to table p:d.errors due to concurrent update';
    const { jobs, warehouse } = await fakeBigQuery({
      failure: (id) =>
        id.endsWith('delete_1') && { errorResult: { reason: 'invalidQuery', message } },
    });
    await warehouse.commit(RUN, [errors]);
    expect([...jobs.keys()].map((id) => id.slice('headrace_run_0_'.length))).toEqual([
      'find_1',
      'delete_1',
      'delete_2',
      'load_1',
    ]);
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

it.each([10_000, 10_001, 320_001])('fits %i shards into one job, each once', async (length) => {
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
