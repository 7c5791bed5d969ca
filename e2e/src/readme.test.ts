// The README's examples come from the product. `npm run docs` rewrites them, and takes the picture.
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, it } from 'vitest';
import {
  browserTab,
  commit,
  git,
  headrace,
  lacksBrowser,
  scratch,
  workspaceRoot,
} from '@headrace/test-support';

const SCHEMA = 'schemas/tables/sales/customers.json';
const PIPELINE = 'apps/daily-revenue/src/pipeline.ts';

const read = (path: string) => readFileSync(join(workspaceRoot, path), 'utf8');

function exampleRepository() {
  const cwd = join(scratch(), 'headrace');
  for (const folder of ['schemas', 'examples'])
    cpSync(join(workspaceRoot, folder), join(cwd, folder), { recursive: true });
  git(cwd, 'init', '--quiet', '--initial-branch', 'main');
  commit(cwd);
  return cwd;
}

it('the README shows the real schema file, verdict and pipeline', async () => {
  const cwd = exampleRepository();
  const table = JSON.parse(read(SCHEMA));
  table.schema.fields = table.schema.fields.filter(({ name }) => name !== 'name');
  writeFileSync(join(cwd, SCHEMA), JSON.stringify(table));
  const { status, stdout } = await headrace(['schema', 'diff', '--base', 'main'], { cwd });
  expect(status).toBe(1);

  const blocks = new Map([
    [SCHEMA, read(SCHEMA)],
    ['verdict', `$ npx headrace schema diff --base main\n${stdout}`],
    [PIPELINE, read(PIPELINE)],
  ]);
  const titles = [];
  const fresh = read('README.md').replace(
    /^(```\w+ title="(.*)"\n)[^]*?^```/gm,
    (_, opening, title) => {
      titles.push(title);
      return `${opening}${blocks.get(title)}\`\`\``;
    },
  );
  expect(titles).toEqual([...blocks.keys()]);
  await expect(fresh).toMatchFileSnapshot('../../README.md');
});

it.skipIf(lacksBrowser())('the site of the examples shows what the README pictures', async () => {
  const cwd = exampleRepository();
  for (const command of [
    'run csv-load --input-csv examples/sales-orders.csv --table sales.orders',
    'run csv-load --input-csv examples/sales-customers.csv --table sales.customers',
    'run daily-revenue',
    'docs --out site',
  ]) {
    const { status, stderr } = await headrace(command.split(' '), { cwd });
    expect(status, stderr).toBe(0);
  }
  const tab = await browserTab({ viewport: { width: 1100, height: 900 } });
  await tab.goto(pathToFileURL(join(cwd, 'site/tables/sales.daily_revenue.html')).href);
  expect(await tab.locator('.figures').textContent()).toMatch(/^Rows5Columns5/);
  expect(await tab.locator('.node title').allTextContents()).toEqual(
    expect.arrayContaining(['sales.orders', 'sales.customers', 'daily-revenue']),
  );
  // Fonts and dates differ from machine to machine, so no test compares the picture.
  if (process.env['npm_lifecycle_event'] === 'docs')
    await tab.screenshot({ path: join(workspaceRoot, 'docs/site.png') });
});
