import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { headrace, lacks, scratch, workspaceRoot } from '@headrace/test-support';
import { pairs } from './support/address-pairs';
import { startPrism } from './support/prism';
import { differencesFromSql, loadedSales } from './support/sales';
import { digestsOf } from './support/warehouse';

/** The steps from which Prism, by its own log, took elements away in mid-bundle. */
function stepsSplit(log: string): string[] {
  const entries = log
    .split('\n')
    .filter((line) => /^\{.*\}$/.test(line))
    .map((line) => JSON.parse(line));
  const stages = entries.find(({ msg }) => msg.startsWith('preProcessGraph: all stages'));
  return entries
    .filter((entry) => entry.msg === 'split elements' && entry.res < entry['elem count'])
    .flatMap(({ bundle }) => stages[bundle.stage].transforms);
}

/** Runs a pipeline locally and then on Prism, from the same warehouse. Gives what Prism split. */
async function compare(cwd: string, [pipeline, ...flags]: string[]) {
  const prism = await startPrism();
  expect(prism.interfaces()).toEqual(['lo']);
  const worker = `${cwd}/worker`;
  writeFileSync(
    worker,
    `#!/bin/sh\nexec "${process.execPath}" --require "${__dirname}/support/stalling-worker.cjs" "${workspaceRoot}/dist/apps/${pipeline}/main.cjs" "$@"\n`,
    { mode: 0o755 },
  );
  const warehouse = `${cwd}/.headrace/warehouse.duckdb`;
  const [stored, outcomes] = [existsSync(warehouse) && readFileSync(warehouse), []];
  for (const isPrism of [false, true]) {
    if (stored) writeFileSync(warehouse, stored);
    else rmSync(warehouse, { force: true });
    const { status, stdout, stderr } = await headrace(
      [
        ...['run', pipeline, ...flags, '--json'],
        ...(isPrism ? [...prism.flags, '--worker-command', worker] : []),
      ],
      { cwd, through: isPrism ? prism.through : [] },
    );
    expect(status, stderr).toBe(0);
    const report = JSON.parse(stdout);
    const tables = report.tables.map(({ table }) => table);
    outcomes.push([report, await digestsOf(cwd, tables)]);
  }
  expect(outcomes[1]).toEqual(outcomes[0]);
  return { report: outcomes[1][0], split: stepsSplit(prism.log()).join(' ') };
}

describe.skipIf(lacks('go', 'unshare', 'nsenter', 'ip'))('on Prism', { timeout: 900_000 }, () => {
  it('address-match equals the local runner, though its bundles are split', async () => {
    const cwd = scratch({ 'a.csv': pairs(200_000), 'b.csv': pairs(20_000, 200_000) });
    const flags = ['--input-csv', '*.csv', '--cities-bq-table', 'address_match.cities'];
    const { report, split } = await compare(cwd, ['address-match', ...flags]);
    expect(report).toMatchObject({ correct_records: 217_800, wrong_records: 2200 });
    expect(split).toContain('/Parse/');
  });

  it('csv-load equals the local runner, though its bundles are split', async () => {
    const file = (first: number) =>
      `customer_id,name\n${Array.from({ length: 20_000 }, (_, n) => (n % 100 ? `c${first}-${n},Café ${n}\n` : 'a,b,c\n')).join('')}`;
    const cwd = scratch(Object.fromEntries([1, 2, 3, 4, 5, 6].map((n) => [`${n}.csv`, file(n)])));
    const flags = ['--input-csv', '*.csv', '--table', 'sales.customers'];
    const { report, split } = await compare(cwd, ['csv-load', ...flags]);
    expect(report).toMatchObject({ correct_records: 118_800, wrong_records: 1200 });
    expect(split).toContain('ConvertCells');
  });

  it('json-load equals the local runner, though its bundles are split', async () => {
    const objects = (file: number) =>
      Array.from({ length: 20_000 }, (_, n) =>
        n % 100 ? `{"customerId":"c${file}-${n}","name":"Café ${n}","extra":1}` : '{"name":',
      );
    const text = (n: number) => (n % 2 ? objects(n).join('\n') : `[\n${objects(n).join(',\n')}\n]`);
    const cwd = scratch(Object.fromEntries([1, 2, 3, 4, 5, 6].map((n) => [`${n}.json`, text(n)])));
    const flags = ['--input-json', '*.json', '--table', 'sales.customers'];
    const { report, split } = await compare(cwd, ['json-load', ...flags]);
    expect(report).toMatchObject({ correct_records: 118_800, wrong_records: 1200 });
    expect(split).toContain('ConvertObjects');
  });

  it.each([
    ['one side is small', 3000, /ReadExport.*LookUp/],
    ['neither side is small', 100_000, /ReadExport.*JoinBuckets/],
  ])('daily-revenue does so when %s', async (_, customers, steps) => {
    const cwd = await loadedSales(300_000, customers);
    const { split } = await compare(cwd, ['daily-revenue']);
    expect(await differencesFromSql(cwd)).toEqual([{ revenue: 0, errors: 0 }]);
    expect(split).toMatch(steps);
    expect(split).toContain('MergeTotals');
  });

  it('a failure that quotes a cell reaches the user, and no log', async () => {
    const prism = await startPrism();
    const cwd = scratch({
      'bad.csv': 'order_id,customer_id,ordered_on\nAda Secret,c,2026-01-01\n',
    });
    const { status, stderr } = await headrace(
      ['run', 'csv-load', '--input-csv', 'bad.csv', '--table', 'sales.orders', ...prism.flags],
      { cwd, through: prism.through },
    );
    expect([status, stderr]).toEqual([1, expect.stringMatching(/Every row was[^]*"Ada Secret"/)]);
    expect(prism.log()).toMatch(/A step failed\..*Read it in .*failure-/);
    expect(prism.log()).not.toContain('Secret');
  });
});
