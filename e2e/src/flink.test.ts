import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { describe, expect, it, vi } from 'vitest';
import {
  headrace,
  lacks,
  queryRows,
  scratch,
  startHeadrace,
  workspaceRoot,
} from '@headrace/test-support';
import { HEADER, pairs } from './support/address-pairs';
import { descendants, listeningAddresses, stillAlive } from './support/processes';
import { differencesFromSql, loadedSales } from './support/sales';
import { useFlink } from './support/servers';
import { digestsOf, staged } from './support/warehouse';

const RUN = ['run', 'address-match', '--input-csv'];
const SLOW = { timeout: 900_000 };

describe.skipIf(lacks('java', 'mvn', 'ss'))('on a Flink that the run starts', SLOW, () => {
  it('results, counts and Beam counters equal the local runner’s', async () => {
    // The first file is large enough to be split.
    const cwd = scratch({ 'a.csv': pairs(200_000), 'b.csv': pairs(20_000, 200_000) });
    const { run } = createRequire(import.meta.url)(
      `${workspaceRoot}/dist/apps/address-match/main.cjs`,
    );
    const outcomes = [];
    let counters;
    for (const runner of ['local', 'flink']) {
      const warehouse = `${cwd}/${runner}.duckdb`;
      const report = await run({
        inputCsv: `${cwd}/*.csv`,
        citiesBqTable: 'address_match.cities',
        runner,
        warehouse,
        onCounters: (latest) => (counters = latest),
      });
      const tables = report.tables.map(({ table }) => table);
      outcomes.push([report, await digestsOf(cwd, tables, '--warehouse', warehouse)]);
    }
    const counts = { input_records: 220_000, correct_records: 217_800, wrong_records: 2200 };
    expect(outcomes[0][0]).toMatchObject(counts);
    expect(outcomes[1]).toEqual(outcomes[0]);
    expect(counters).toMatchObject(counts);
  });

  it.each(['a worker is killed', 'Ctrl-C'])(
    'all ports are on loopback, and when %s in mid-job the tables are whole and no process is left',
    async (event) => {
      const text = pairs(100_000);
      const cwd = scratch({
        'first.csv': pairs(2),
        ...Object.fromEntries([0, 1, 2, 3, 4, 5].map((n) => [`in/${n}.csv`, text])),
      });
      await headrace([...RUN, 'first.csv'], { cwd });
      const { child, outcome } = startHeadrace([...RUN, 'in/*.csv', '--runner', 'flink'], {
        cwd,
      });
      await vi.waitUntil(() => child.exitCode !== null || staged(cwd).length > 1, {
        timeout: 800_000,
      });

      const started = descendants(child.pid);
      const workers = started.filter(({ args }) => args.includes('--provision_endpoint'));
      expect(workers.length).toBeGreaterThan(1);
      const addresses = listeningAddresses(started);
      expect(addresses.length).toBeGreaterThan(5);
      expect(addresses.filter((address) => !address.includes('127.0.0.1'))).toEqual([]);
      if (event === 'Ctrl-C') child.kill('SIGINT');
      else process.kill(workers[0].pid, 'SIGKILL');

      const { status } = await outcome;
      expect(event === 'Ctrl-C' ? [130] : [0, 1]).toContain(status);
      expect(await queryRows(cwd, 'SELECT count(*) AS n FROM address_match.results')).toEqual([
        { n: status === 0 ? 594_000 : 1 },
      ]);
      await vi.waitFor(() => expect(stillAlive(started)).toEqual([]), { timeout: 30_000 });
    },
  );
});

describe.skipIf(lacks('java', 'mvn'))('on a Flink that is running', SLOW, () => {
  const onFlink = useFlink();

  it.each([
    ['one side is small', 30_000, 3000],
    ['neither side is small', 100_000, 70_000],
  ])('a join gives the local runner’s rows when %s', async (_, orders, customers) => {
    const cwd = await loadedSales(orders, customers);
    const warehouse = `${cwd}/.headrace/warehouse.duckdb`;
    const [loaded, reports] = [readFileSync(warehouse), []];
    for (const runner of [onFlink, []]) {
      writeFileSync(warehouse, loaded);
      const { stdout } = await headrace(['run', 'daily-revenue', '--json', ...runner], {
        cwd,
      });
      reports.push(JSON.parse(stdout));
      expect(await differencesFromSql(cwd)).toEqual([{ revenue: 0, errors: 0 }]);
    }
    expect(reports).toEqual([reports[1], expect.objectContaining({ wrong_records: orders / 100 })]);
  });

  it('the image’s boot program runs as a worker, and a user’s mistake comes back in plain words', async () => {
    const cwd = scratch({ 'bad.csv': `${HEADER}x\n` });
    const boot = `${workspaceRoot}/dist/images/address-match/opt/apache/beam/boot`;
    const { status, stderr } = await headrace(
      [...RUN, 'bad.csv', ...onFlink, '--worker-command', boot],
      { cwd },
    );
    expect([status, stderr.slice(stderr.indexOf('error:'))]).toEqual([
      1,
      'error: Every row was rejected (1 row), so no table was changed.\n  1 row like bad.csv, line 2: Expected 4 fields separated by ";", but found 1.\n',
    ]);
  });
});
