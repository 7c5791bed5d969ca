import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { commit, scratch, workspaceRoot } from '@headrace/test-support';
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
});
