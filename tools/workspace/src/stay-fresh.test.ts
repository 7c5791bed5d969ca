import { readFileSync, rmSync } from 'node:fs';
import { expect, it } from 'vitest';
import { writeFiles } from '@headrace/test-support';
import { shell } from './shell';
import { builtWorkspaceCopy } from './workspace-copy';

const BUILD = 'npx nx run-many -t build -p cli address-match';
const RUN = 'npx headrace run address-match --input-csv examples/address-pairs.csv --json';

function workspace() {
  const cwd = builtWorkspaceCopy();
  const read = (path: string) => readFileSync(`${cwd}/${path}`, 'utf8');
  return {
    cwd,
    read,
    prepend: (path: string, code: string) => writeFiles(cwd, { [path]: `${code}\n${read(path)}` }),
    /** The stderr of a run whose stdout is its report alone. */
    async stderrOf(command = RUN) {
      expect(
        JSON.parse(await shell(cwd, `${command} 2>stderr || (cat stderr; false)`)),
      ).toHaveProperty('input_records');
      return read('stderr');
    },
  };
}

it('a run is of the source as it is now', { timeout: 400_000 }, async () => {
  const { cwd, read, prepend, stderrOf } = workspace();
  await shell(cwd, BUILD);
  expect(await stderrOf()).toBe('');
  prepend('apps/address-match/src/pipeline.ts', 'console.error("edited");');
  expect([await stderrOf(), await stderrOf()]).toEqual([
    'Rebuilding address-match.\nedited\n',
    'edited\n',
  ]);

  await shell(cwd, 'git stash && rm -r dist');
  expect(await shell(cwd, BUILD)).toMatch(/from the cache|2\/2 hit/);
  expect(await stderrOf()).toBe('');
  await shell(cwd, 'git stash pop');
  await shell(
    cwd,
    `${RUN} --warehouse a.duckdb 2>a & a=$!; ${RUN} --warehouse b.duckdb 2>b; wait $a`,
  );
  for (const file of ['a', 'b']) expect(read(file)).toMatch(/^(Rebuilding.*\n)?edited\n$/);

  await shell(cwd, 'git stash');
  prepend('libs/catalog/src/check/catalog.ts', 'console.error(__filename.split("/").at(-2));');
  expect(await stderrOf()).toBe('Rebuilding cli and address-match.\ncli\naddress-match\n');

  prepend('libs/base/src/words.ts', 'const = 1;');
  expect(await shell(cwd, `${RUN} 2>stderr || echo $?`)).toBe('1\n');
  expect(read('stderr').match(/ERROR.*|libs.*/g)).toEqual([
    'ERROR] Expected identifier but found "="',
    'libs/base/src/words.ts:1:6:',
  ]);
});

it('a new pipeline runs unbuilt, and a deleted one does not', { timeout: 400_000 }, async () => {
  const { cwd, stderrOf } = workspace();
  await shell(cwd, 'npx nx g pipeline brand-new');
  writeFiles(cwd, { 'texts.csv': 'id,text\na,water\n' });
  const run = 'npx headrace run brand-new --input-csv texts.csv --json';
  expect(await shell(cwd, 'npx headrace run --help')).toContain('brand-new');
  expect(await stderrOf(run)).toBe('Rebuilding brand-new.\n');

  rmSync(`${cwd}/apps/brand-new`, { recursive: true });
  expect(await shell(cwd, 'npx headrace run --help')).not.toContain('brand-new');
  await expect(shell(cwd, run)).rejects.toThrow("unknown command 'brand-new'");
});

it('a run warns of stale types until they are generated', { timeout: 400_000 }, async () => {
  const { cwd, read, stderrOf } = workspace();
  expect(await stderrOf()).toBe('');
  const path = 'schemas/tables/address_match/results.json';
  const table = JSON.parse(read(path));
  table.schema.fields.push({ name: 'note', type: 'STRING' });
  // Another pipeline's fault is not this run's.
  writeFiles(cwd, { [path]: table, 'schemas/pipelines/csv-load.json': '{' });
  expect(await stderrOf()).toBe(
    'warning: The types in apps/address-match/src/schema.generated.ts are out of date. Run `npx headrace schema types`.\n',
  );
  await shell(cwd, 'git checkout schemas/pipelines && npx headrace schema types');
  expect(await stderrOf()).toBe('Rebuilding address-match.\n');
});
