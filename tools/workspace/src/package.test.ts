import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { scratch, workspaceRoot } from '@headrace/test-support';
import { shell, workspaceCopy } from './workspace-copy';

/** The workspace's own run-time packages. They are in npm's cache, so the install needs no network. */
function lockOfRuntimePackages() {
  const { packages } = JSON.parse(readFileSync(`${workspaceRoot}/package-lock.json`, 'utf8'));
  return {
    lockfileVersion: 3,
    packages: {
      ...Object.fromEntries(Object.entries(packages).filter(([, { dev }]) => !dev)),
      '': {},
    },
  };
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
  shell(cwd, `npm install ${source(workspaceCopy())}`);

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
