import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { commit, lacks, scratch, workspaceRoot, writeFiles } from '@headrace/test-support';
import { shell } from './shell';
import { workspaceCopy } from './workspace-copy';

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

async function expectTypesToCompile(cwd: string) {
  writeFiles(cwd, { 'program.ts': PROGRAM });
  const tsc = `node "${workspaceRoot}/node_modules/typescript/bin/tsc" --strict --noEmit --target es2022`;
  await shell(cwd, `${tsc} --module nodenext --lib es2022 program.ts`);
  await shell(cwd, `${tsc} --module commonjs program.ts`);
}

async function expectNewCatalogToWork(cwd: string) {
  await shell(cwd, 'command npx headrace init');
  const settings = JSON.parse(readFileSync(`${cwd}/.vscode/settings.json`, 'utf8'));
  const urls = settings['json.schemas'].map(({ url }) => url);
  expect(urls).toContain('./node_modules/headrace/libs/catalog/json-schemas/table.json');
  expect(urls.filter((url) => !existsSync(`${cwd}/${url}`))).toEqual([]);
  if (lacks('python3')) return;
  writeFiles(cwd, {
    'schemas/tables/shop/orders.json': [{ name: 'amount', type: 'NUMERIC' }],
    'schemas/views/shop/total.sql': 'SELECT SUM(amont) AS total FROM shop.orders',
  });
  expect(await shell(cwd, '! node_modules/.bin/headrace schema check')).toMatch(
    /total\.sql.*amont/,
  );
}

/** Tools that the build does not use. `npm ci` shows that they install, and they are most of its time. */
const NOT_FOR_THE_BUILD = /cdktf|nx|eslint(\/|$)|knip|vitest|playwright|@google-cloud/;

function checkoutForOffline() {
  const checkout = workspaceCopy();
  const manifest = JSON.parse(readFileSync(`${checkout}/package.json`, 'utf8'));
  manifest.devDependencies = Object.fromEntries(
    Object.entries(manifest.devDependencies).filter(([name]) => !NOT_FOR_THE_BUILD.test(name)),
  );
  commit(checkout, { 'package.json': manifest, 'package-lock.json': lockForOffline() });
  return checkout;
}

/** A new project that depends on `source`. */
async function projectWith(source: string) {
  const cwd = scratch({ 'package.json': {}, 'package-lock.json': lockOfRuntimePackages() });
  await shell(cwd, `npm install --no-audit ${source}`);
  return cwd;
}

async function expectCommandToWork(cwd: string) {
  const [a, b] = ['a', 'b'].map((name) => ({ name, type: 'DATE' }));
  writeFiles(cwd, { 'old.json': [a], 'new.json': [a, b] });
  const headrace = async (args: string) =>
    JSON.parse(await shell(cwd, `node_modules/.bin/headrace ${args}`));
  expect(
    await headrace(
      'run address-match --input-csv node_modules/headrace/examples/address-pairs.csv --json',
    ),
  ).toMatchObject({ correct_records: 11, wrong_records: 2 });
  expect(
    await headrace('query "SELECT count(*) AS n FROM address_match.results" --format json'),
  ).toEqual([{ n: 11 }]);
  expect(await headrace('schema check new.json --format json')).toMatchObject({
    findings: [],
    checked: 1,
  });
  expect((await headrace('schema diff old.json new.json --format json')).changes).toMatchObject([
    { rule: 'column-added' },
  ]);
  expect(
    await shell(cwd, `node -p "Object.keys(require('headrace/pipelines/csv-load')).join()"`),
  ).toBe('run\n');
  expect(existsSync(`${cwd}/.headrace/warehouse.duckdb`)).toBe(true);
}

it(
  'the package works outside the checkout, from npm pack and from a git URL',
  { timeout: 900_000 },
  async () => {
    const checkout = checkoutForOffline();
    const packed = (await shell(checkout, 'npm pack --silent')).trim().split('\n').at(-1);
    const fromPack = await projectWith(`${checkout}/${packed}`);
    const fromGit = await projectWith(`git+file://${checkout}`);
    // A build's record names the files of the workspace that made it.
    await shell(
      fromGit,
      `diff -rq -x build.json -x .package-lock.json node_modules ${fromPack}/node_modules`,
    );
    expect(
      readdirSync(`${fromGit}/node_modules`).filter((name) =>
        /^@?(nx|cdktf|apache-beam)/.test(name),
      ),
    ).toEqual([]);

    await expectCommandToWork(fromGit);
    await expectTypesToCompile(fromGit);
    await expectNewCatalogToWork(fromGit);
  },
);
