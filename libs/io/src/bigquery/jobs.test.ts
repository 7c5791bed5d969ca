import { expect, it, onTestFinished, vi } from 'vitest';
import { fakeServer } from '@headrace/test-support';
import { BigQueryWarehouse } from './bigquery-warehouse';
import { parseByteCap } from './byte-cap';
import { runJob } from './jobs';

const TABLE = { type: 'TABLE', location: 'EU', schema: { fields: [{ name: 'n', type: 'INT64' }] } };

/** A BigQuery whose jobs stay in the state that `status` gives. */
async function fakeBigQuery(status, { estimate = '1000', cancel = 200 } = {}) {
  const { url, requests } = await fakeServer(({ url, body }) => {
    if (url.pathname.includes('/tables/')) return [200, TABLE];
    if (url.pathname.endsWith('/cancel')) return [cancel, cancel === 200 ? { job: {} } : undefined];
    if (url.pathname.includes('/queries/')) return [200, { totalRows: '7' }];
    const jobReference = { jobId: 'j', location: 'EU', ...body.jobReference };
    if (!body.configuration?.dryRun) return [200, { jobReference, status: status() }];
    return [200, { jobReference, statistics: { query: { totalBytesProcessed: estimate } } }];
  });
  const cloud = { project: 'p', bigqueryEndpoint: url, deadlineMs: 3000 };
  const warehouse = new BigQueryWarehouse(cloud, undefined);
  return {
    cloud,
    warehouse,
    query: async (options) => (await warehouse.query('SELECT 1', options).next()).value,
    started: () => requests.map(({ body }) => body).filter((job) => job.jobReference?.jobId),
    cancelled: () =>
      requests
        .filter(({ url }) => url.pathname.endsWith('/cancel'))
        .map(({ url }) => [url.pathname.split('/').at(-2), url.searchParams.get('location')]),
  };
}

it('refuses a query over the cap without running it, and says how to raise the cap', async () => {
  const { query, started } = await fakeBigQuery(() => ({ state: 'DONE' }), { estimate: '5e14' });
  await expect(query({ maxBytesBilled: 2 ** 30 })).rejects.toThrow(
    /would read 454.75TiB, but the limit is 1GiB[^]*--max-bytes-billed 454.75TiB/,
  );
  expect(started()).toEqual([]);
  expect(await query({ maxBytesBilled: parseByteCap('454.75TiB') })).toMatchObject({
    totalRows: 7,
  });
  await query({});
  expect(started().map(({ configuration }) => configuration.query.maximumBytesBilled)).toEqual([
    String(454.75 * 2 ** 40),
    undefined,
  ]);
});

it('says the same where only BigQuery finds the query over the cap', async () => {
  const errorResult = { reason: 'bytesBilledLimitExceeded', message: 'Query exceeded limit.' };
  const { query } = await fakeBigQuery(() => ({ state: 'DONE', errorResult }));
  await expect(query({ maxBytesBilled: 5000 })).rejects.toThrow(
    /Query exceeded limit[^]*--max-bytes-billed/,
  );
});

it.each([
  ['10GB', 1e10],
  [' 1 TiB', 2 ** 40],
  ['1.5g', 1.5e9],
  ['500 mb', 5e8],
  ['5000', 5000],
  ['5,000,000', 5e6],
  ['1e12', 1e12],
  ['None', undefined],
])('reads the cap %j', (text, bytes) => expect(parseByteCap(text)).toBe(bytes));

it.each(['', '0', '-1', '1,500 GB', 'GB', '10 GBs', '99999PB'])('refuses the cap %j', (text) =>
  expect(() => parseByteCap(text)).toThrow('such as 10GB'),
);

const RUN = { id: 'run', staging: 'gs://b/run' };
const READ = {
  name: { dataset: 'd', table: 't' },
  table: { id: 'd.t', fields: [] },
  columns: [{ name: 'n', type: 'INTEGER', mode: 'NULLABLE' }],
};

it.each([
  ['a query', ({ query }, signal) => query({ signal })],
  ['an export', ({ warehouse }, signal) => warehouse.export(RUN, [READ], signal)],
])('cancels %s that is interrupted, or says that it could not', async (_, begin) => {
  for (const cancel of [200, 403]) {
    const controller = new AbortController();
    const reason = new DOMException('Interrupted.', 'AbortError');
    const fake = await fakeBigQuery(() => (controller.abort(reason), { state: 'RUNNING' }), {
      cancel,
    });
    const error = await begin(fake, controller.signal).catch((error) => error);
    const { jobId } = fake.started()[0].jobReference;
    expect(fake.cancelled()[0]).toEqual([jobId, 'EU']);
    expect([error.name, error.message]).toEqual([
      'AbortError',
      cancel === 200 ? 'Interrupted.' : expect.stringContaining(`bq cancel p:EU.${jobId}`),
    ]);
  }
});

it('stops waiting for a job that outlives its time-out', async () => {
  vi.useFakeTimers({ toFake: ['Date'] });
  onTestFinished(() => void vi.useRealTimers());
  const { cloud, started, cancelled } = await fakeBigQuery(() => {
    vi.setSystemTime(Date.now() + 4 * 3_600_000);
    return { state: 'RUNNING' };
  });
  await expect(runJob(cloud, 'j', 'EU', {})).rejects.toThrow('still ran after 6 hours');
  expect([started()[0].configuration, cancelled()]).toEqual([
    { jobTimeoutMs: '21600000' },
    [['j_1', 'EU']],
  ]);
});
