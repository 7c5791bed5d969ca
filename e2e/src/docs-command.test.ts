import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { expect, it, onTestFinished } from 'vitest';
import { headrace, repository, scratch, startHeadrace } from '@headrace/test-support';

const ID = [{ name: 'id', type: 'STRING' }];
const ORDERS = { 'schemas/tables/shop/orders.json': ID };

const textOf = (site: string): string =>
  readdirSync(site, { recursive: true, withFileTypes: true })
    .flatMap((file) =>
      file.isFile() ? readFileSync(join(file.parentPath, file.name), 'utf8') : [],
    )
    .join('\n');

it('shows counts and runs, but no value, file name, path or address', async () => {
  const cwd = repository({
    'schemas/tables/shop/orders.json': {
      schema: { fields: [...ID, { name: 'day', type: 'DATE' }] },
      timePartitioning: { type: 'DAY', field: 'day' },
    },
    'zebrafile.csv': `id,day\n${'zebracell,1987-06-05\n'.repeat(1234)}zebracell,zebrafault\n`,
  });
  const flags = ['--input-csv=zebrafile.csv', '--table=shop.orders', '--write=partitions'];
  // The second run deletes the rows of the first, which DuckDB's own estimate still counts.
  for (const _ of [1, 2])
    expect((await headrace(['run', 'csv-load', ...flags], { cwd })).status).toBe(0);
  const { stdout: recorded } = await headrace(['runs', '--format=json'], { cwd });
  expect(recorded).toMatch(/zebrafile[^]*1987/);

  expect(await headrace(['docs'], { cwd })).toEqual({
    status: 0,
    stderr: '',
    stdout: `The site has 1 table, 0 views, 0 pipelines and 0 buckets.
Row counts and runs are from the local warehouse.
Open .headrace/site/index.html
`,
  });
  const site = join(cwd, '.headrace/site');
  const page = readFileSync(join(site, 'tables/shop.orders.html'), 'utf8');
  for (const fact of ['1,234', '1,235', 'The table is added.']) expect(page).toContain(fact);
  expect(page).not.toContain('2,468');
  for (const secret of ['zebra', '1987-06', '19870605', 'test@example.com', cwd])
    expect(textOf(site).includes(secret), secret).toBe(false);

  await headrace(['docs', '--no-warehouse'], { cwd });
  expect(textOf(site).includes('1,234')).toBe(false);

  const env = { HEADRACE_NO_WAREHOUSE: 'true' };
  await headrace(['docs', '--warehouse', '.headrace/warehouse.duckdb'], { cwd, env });
  expect(textOf(site).includes('1,234')).toBe(true);
});

it('gives awkward names a page each, and takes away that of a table that is gone', async () => {
  const names = ['index', 'Index', '注文 2', 'x'.repeat(250)];
  const files = names.map((name) => [`schemas/tables/index/${name}.json`, ID]);
  const cwd = scratch({ ...ORDERS, ...Object.fromEntries(files) });
  const tables = readdirSync(join(cwd, 'schemas/tables/index')).length;
  expect((await headrace(['docs', '--out=site'], { cwd })).stdout).toContain(
    'No warehouse was found',
  );
  expect(readdirSync(join(cwd, 'site/tables'))).toHaveLength(tables + 1);
  rmSync(join(cwd, 'schemas/tables/index'), { recursive: true });
  await headrace(['docs', '--out=site'], { cwd });
  expect(readdirSync(join(cwd, 'site/tables'))).toEqual(['shop.orders.html']);
  expect(textOf(join(cwd, 'site')).includes('注文')).toBe(false);
});

it.each([
  [['--out=schemas'], ORDERS, 1, 'schemas holds files, and `headrace docs` did not make it'],
  [['--warehouse=none.duckdb'], ORDERS, 1, 'There is no warehouse at none.duckdb'],
  [['--port=8080'], ORDERS, 2, '--port is for --serve'],
  [['--serve', '--port=70000'], ORDERS, 2, 'must be from 1 to 65535'],
  [[], {}, 1, 'There is no schemas folder here or above'],
  [[], { 'schemas/tables/shop/orders.json': '[' }, 1, 'schemas/tables/shop/orders.json:1'],
])('refuses %j, and writes nothing', async (flags, files, status, message) => {
  const cwd = scratch(files);
  const outcome = await headrace(['docs', ...flags], { cwd });
  expect(outcome).toEqual({ status, stdout: '', stderr: expect.stringContaining(message) });
  expect(existsSync(join(cwd, '.headrace'))).toBe(false);
});

it('serves the site until Ctrl-C', async () => {
  const { child, outcome } = startHeadrace(['docs', '--serve'], { cwd: scratch(ORDERS) });
  onTestFinished(() => void child.kill());
  let printed = '';
  child.stdout?.on('data', (text) => (printed += text));
  while (!printed.includes('Ctrl-C')) await once(child.stdout as Readable, 'data');
  const [url] = /http:\/\/127\.0\.0\.1:\d+\//.exec(printed) ?? [];
  expect(await (await fetch(`${url}tables/shop.orders.html`)).text()).toContain('shop.orders');
  child.kill('SIGINT');
  expect(await outcome).toMatchObject({ status: 0, stderr: '' });
});
