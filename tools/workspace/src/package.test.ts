import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { commit, lacks, scratch, workspaceRoot, writeFiles } from '@headrace/test-support';
import { shell, workspaceCopy } from './workspace-copy';

/**
 * The workspace's lock file with an address for each package. npm then takes them from its cache by
 * checksum without asking a registry, so these installs run offline.
 */
function lockForOffline() {
  const lock = JSON.parse(readFileSync(`${workspaceRoot}/package-lock.json`, 'utf8'));
  for (const [path, entry] of Object.entries(lock.packages)) {
    if (entry.integrity) entry.resolved = `http://127.0.0.1:1/${path}.tgz`;
  }
  return lock;
}

function lockOfRuntimePackages() {
  const packages = Object.entries(lockForOffline().packages).filter(
    ([, { dev, integrity }]) => integrity && !dev,
  );
  return { lockfileVersion: 3, packages: { '': {}, ...Object.fromEntries(packages) } };
}

/** It compiles only if each line that is marked as wrong is refused. */
const PROGRAM = `import { type Options, type Report, run } from 'headrace/pipelines/csv-load';
import { run as revenue } from 'headrace/pipelines/daily-revenue';
const options: Options = { inputCsv: 'a.csv', table: 'a.b', write: 'merge', numWorkers: 2 };
export const rows = run(options).then((report: Report): number => report.tables[0].rows);
revenue({ day: '2026-01-31', onProgress: ({ share }) => share.toFixed() });
// @ts-expect-error
run({ inputCsv: 'a.csv' });
// @ts-expect-error
run({ ...options, write: 'upsert' });
// @ts-expect-error
revenue({ inputCsv: 'a.csv' });
// @ts-expect-error
run(options).then((report) => report.rows);
`;

function expectTypesToCompile(cwd: string) {
  writeFiles(cwd, { 'program.ts': PROGRAM });
  const tsc = `node "${workspaceRoot}/node_modules/typescript/bin/tsc" --strict --noEmit --target es2022`;
  shell(cwd, `${tsc} --module nodenext --lib es2022 program.ts`);
  shell(cwd, `${tsc} --module commonjs program.ts`);
}

function expectNewCatalogToWork(cwd: string) {
  shell(cwd, 'npx headrace init');
  const settings = JSON.parse(readFileSync(`${cwd}/.vscode/settings.json`, 'utf8'));
  const urls = settings['json.schemas'].map(({ url }) => url);
  expect(urls).toContain('./node_modules/headrace/libs/catalog/json-schemas/table.json');
  expect(urls.filter((url) => !existsSync(`${cwd}/${url}`))).toEqual([]);
  if (lacks('python3')) return;
  writeFiles(cwd, {
    'schemas/tables/shop/orders.json': [{ name: 'amount', type: 'NUMERIC' }],
    'schemas/views/shop/total.sql': 'SELECT SUM(amont) AS total FROM shop.orders',
  });
  expect(shell(cwd, '! npx headrace schema check')).toMatch(/total\.sql.*amont/);
}

it.each([
  [
    'npm pack',
    (checkout: string) =>
      `${checkout}/${shell(checkout, 'npm pack --silent').trim().split('\n').at(-1)}`,
  ],
  ['a git URL', (checkout: string) => `git+file://${checkout}`],
])('installed from %s, headrace works outside the checkout', { timeout: 900_000 }, (_, source) => {
  const cwd = scratch({
    'package.json': {},
    'package-lock.json': lockOfRuntimePackages(),
    'old.json': [{ name: 'a', type: 'DATE' }],
    'new.json': [
      { name: 'a', type: 'DATE' },
      { name: 'b', type: 'DATE' },
    ],
  });
  const checkout = workspaceCopy();
  commit(checkout, { 'package-lock.json': lockForOffline() });
  shell(cwd, `npm install ${source(checkout)}`);

  const headrace = (args: string) => JSON.parse(shell(cwd, `npx headrace ${args}`));
  expect(
    headrace(
      'run address-match --input-csv node_modules/headrace/examples/address-pairs.csv --json',
    ),
  ).toMatchObject({ correct_records: 11, wrong_records: 2 });
  expect(headrace('query "SELECT count(*) AS n FROM address_match.results" --format json')).toEqual(
    [{ n: 11 }],
  );
  expect(headrace('schema check new.json --format json')).toMatchObject({
    findings: [],
    checked: 1,
  });
  expect(headrace('schema diff old.json new.json --format json').changes).toMatchObject([
    { rule: 'column-added' },
  ]);
  expect(shell(cwd, `node -p "Object.keys(require('headrace/pipelines/csv-load')).join()"`)).toBe(
    'run\n',
  );
  expect(existsSync(`${cwd}/.headrace/warehouse.duckdb`)).toBe(true);
  expect(
    readdirSync(`${cwd}/node_modules`).filter((name) => /^@?(nx|cdktf|apache-beam)/.test(name)),
  ).toEqual([]);
  expectTypesToCompile(cwd);
  expectNewCatalogToWork(cwd);
});
