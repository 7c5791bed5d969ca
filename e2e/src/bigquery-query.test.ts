import { describe, expect, it, vi } from 'vitest';
import { fakeServer, scratch, startHeadrace } from '@headrace/test-support';

describe('query on BigQuery', () => {
  async function fakeBigQuery({ estimate = 1, state = 'DONE' }) {
    const page = {
      schema: { fields: [{ name: 'n', type: 'INTEGER' }] },
      rows: Array(500).fill({ f: [{ v: '1' }] }),
      totalRows: '2000000',
      pageToken: 'more',
    };
    const job = {
      jobReference: { jobId: 'j', location: 'EU' },
      status: { state },
      statistics: { query: { totalBytesProcessed: String(estimate) } },
    };
    const { url, requests } = await fakeServer(({ url }) => [
      200,
      url.pathname.includes('/queries/') ? page : job,
    ]);
    const place = ['--warehouse', 'bigquery', '--project', 'p', '--bigquery-endpoint', url];
    const start = (...flags: string[]) =>
      startHeadrace(['query', 'SELECT n', ...place, ...flags], { cwd: scratch() });
    const calls = (part: string) => requests.filter(({ url }) => url.pathname.includes(part));
    return { start, calls };
  }

  it('has a cap until it is raised, and fetches only the rows that a table shows', async () => {
    const { start, calls } = await fakeBigQuery({ estimate: 2 ** 40 });
    expect(await start().outcome).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/read 1TiB, but the limit is 100GiB[^]*--max-bytes-billed/),
    });
    expect(await start('--max-bytes-billed', '2 TB').outcome).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('(2,000,000 rows, of which the first 1000 are shown'),
    });
    expect(calls('/queries/')).toHaveLength(2);
  });

  it('cancels the job on Ctrl-C', async () => {
    const { start, calls } = await fakeBigQuery({ state: 'RUNNING' });
    const { child, outcome } = start();
    await vi.waitUntil(() => calls('/jobs/').length, { timeout: 60_000 });
    child.kill('SIGINT');
    expect(await outcome).toMatchObject({
      status: 130,
      stderr: 'Interrupted. The query was cancelled.\n',
    });
    expect(calls('/cancel')).toHaveLength(1);
  });
});
