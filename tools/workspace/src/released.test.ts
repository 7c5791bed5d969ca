import { cpSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import ts from 'typescript';
import { describe, expect, it } from 'vitest';
import { typeErrors, workspaceRoot, writeFiles } from '@headrace/test-support';
import { shell } from './shell';
import { builtWorkspaceCopy } from './workspace-copy';

const RELEASED = `${workspaceRoot}/tools/workspace/released/1`;
const readJson = (path: string) => JSON.parse(readFileSync(path, 'utf8'));

/** The names of the values and types that each library exports. */
function exportsToday() {
  const { compilerOptions } = readJson(`${workspaceRoot}/tsconfig.base.json`);
  const entries = Object.entries(compilerOptions.paths)
    .filter(([, [file]]) => file.startsWith('./libs/') && !file.endsWith('/internal.ts'))
    .map(([name, [file]]) => [name, `${workspaceRoot}/${file.slice(2)}`]);
  const { options } = ts.convertCompilerOptionsFromJson(compilerOptions, workspaceRoot);
  const program = ts.createProgram(
    entries.map(([, file]) => file),
    { ...options, baseUrl: workspaceRoot, noResolve: true },
  );
  const checker = program.getTypeChecker();
  const namesIn = (file: string) =>
    checker
      .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)))
      .map(({ name }) => name)
      .sort();
  return Object.fromEntries(entries.map(([name, file]) => [name, namesIn(file)]));
}

describe('the libraries', () => {
  const today = exportsToday();

  it.each(Object.entries(readJson(`${RELEASED}/exports.json`)))(
    '%s exports all that it released',
    (library, names) => expect(today[library]).toEqual(expect.arrayContaining(names)),
  );

  it('export nothing new by accident', async () => {
    const released = readJson(`${RELEASED}/exports.json`);
    const added = Object.entries(today).flatMap(([library, names]) =>
      names
        .filter((name) => !released[library]?.includes(name))
        .map((name) => `${library} ${name}\n`),
    );
    await expect(added.join('')).toMatchFileSnapshot('added-exports.txt');
  });
});

it('a workspace of version 1 opens, builds and runs', { timeout: 600_000 }, async () => {
  const cwd = builtWorkspaceCopy();
  cpSync(`${RELEASED}/workspace`, cwd, { recursive: true });
  writeFiles(cwd, {
    '.headrace/warehouse.duckdb': gunzipSync(readFileSync(`${RELEASED}/warehouse.duckdb.gz`)),
    'texts.csv': 'id,text\na,water over the wheel\n,no id\n',
    'orders.csv': 'id,total\n3,0.5\n',
  });
  await shell(cwd, 'npx nx build word-count');
  const headrace = async (args: string) => JSON.parse(await shell(cwd, `npx headrace ${args}`));
  const query = (sql: string) => headrace(`query --format json "${sql}"`);

  expect(await query('SELECT count(*) AS n FROM address_match.results')).toEqual([{ n: 11 }]);
  await headrace('run csv-load --input-csv orders.csv --table shop.orders --write append --json');
  expect(await query('FROM shop.orders ORDER BY id')).toEqual([
    { id: 2, total: null, placed_at: null, tags: [], buyer: null },
    { id: 3, total: '0.5', placed_at: null, tags: [], buyer: null },
    {
      id: '9007199254740993',
      total: '1249.9',
      placed_at: '2025-01-31T12:45:30.25Z',
      tags: ['gift'],
      buyer: { born_on: '1980-02-29' },
    },
  ]);
  expect(await query('SELECT line FROM csv_load.errors')).toEqual([{ line: 'three;;;;' }]);
  expect(
    await headrace('run address-match --input-csv examples/address-pairs.csv --json'),
  ).toMatchObject({ input_records: 13, correct_records: 11, wrong_records: 2 });

  // This pipeline is written on doFn, extractCsv and loadTables.
  expect(await typeErrors(cwd, 'apps/word-count')).toEqual([]);
  await shell(cwd, 'npx vitest run apps/word-count/');
  expect(await headrace('run word-count --input-csv texts.csv --json')).toMatchObject({
    input_records: 2,
    wrong_records: 1,
  });
  expect(await query('FROM word_count.results')).toEqual([{ id: 'a', words: 4 }]);
  // The same holds once its types are generated anew.
  await shell(cwd, 'npx headrace schema types');
  expect(await typeErrors(cwd, 'apps/word-count')).toEqual([]);
});
