import { expect, it, vi } from 'vitest';
import { headrace, queryRows, scratch, startHeadrace } from '@headrace/test-support';
import { differencesFromSql, loadedSales } from './support/sales';
import { staged } from './support/warehouse';

const RUN = ['run', 'daily-revenue', '--json'];

it('survives a kill in mid-shuffle, clears up, and then equals SQL with a hot key', async () => {
  const cwd = await loadedSales(400_000, 80_000);
  const hasSpilled = () => staged(cwd).some((name) => name.endsWith('.spill'));

  const killed = startHeadrace(RUN, { cwd });
  await vi.waitUntil(hasSpilled, { timeout: 100_000, interval: 10 });
  killed.child.kill('SIGKILL');
  await killed.outcome;
  expect(hasSpilled()).toBe(true);
  await expect(queryRows(cwd, 'FROM sales.daily_revenue')).rejects.toThrow('does not exist');

  expect(JSON.parse((await headrace(RUN, { cwd })).stdout)).toMatchObject({
    input_records: 480_000,
    wrong_records: 4000,
    inputs: [{ rows: 80_000 }, { rows: 400_000 }],
  });
  expect([await differencesFromSql(cwd), staged(cwd)]).toEqual([[{ revenue: 0, errors: 0 }], []]);
});

it('refuses to run in an environment that it is not deployed to', async () => {
  const prod = {
    project: 'acme-prod',
    location: 'EU',
    region: 'europe-west1',
    bucketPrefix: 'acme',
    stateBucket: 'acme-state',
  };
  const cwd = scratch({
    'infra/environments.json': { githubRepository: 'acme/data', environments: { prod } },
  });
  expect(
    await headrace(['run', 'daily-revenue', '--env', 'prod', '--warehouse', 'w.duckdb'], { cwd }),
  ).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('daily-revenue is deployed only to dev. To have it in prod,'),
  });
});
