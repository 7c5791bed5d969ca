import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { shell } from './shell';
import { workspaceCopy } from './workspace-copy';

/** By target: a file that it reads, some text in that, and where in dist/ the text ends up. */
const SOURCES = {
  'csv-load:build': [
    ['libs/base/src/errors.ts', 'the disk is full', 'apps/csv-load/main.cjs'],
    ['libs/catalog/json-schemas/table.json', 'Headrace table', 'apps/csv-load/main.cjs'],
  ],
  'csv-load:stage-image': [
    [
      'schemas/tables/csv_load/errors.json',
      'Input rows',
      'images/csv-load/opt/headrace/schemas/tables/csv_load/errors.json',
    ],
    ['schemas/pipelines/csv-load.json', 'Load CSV', 'images/csv-load/metadata.json'],
    ['tools/build/Dockerfile', 'One image', 'images/csv-load/Dockerfile'],
  ],
};

it(
  'a cached target runs again after a change to a file that it reads',
  { timeout: 400_000 },
  async () => {
    const cwd = workspaceCopy();
    const read = (path: string) => readFileSync(`${cwd}/${path}`, 'utf8');
    const runAll = () =>
      shell(cwd, 'npx nx run-many -t build stage-image generated-check -p csv-load workspace');
    await runAll();
    appendFileSync(`${cwd}/docs/csv.md`, '\n');
    expect(await runAll()).toMatch(/4\/4 hit/);

    for (const [target, sources] of Object.entries(SOURCES)) {
      // One edit is enough for a new run, so each file must be an input in its own right.
      const { files } = JSON.parse(await shell(cwd, `npx nx show target inputs ${target} --json`));
      expect(files).toEqual(expect.arrayContaining(sources.map(([path]) => path)));
      for (const [path, text] of sources)
        writeFileSync(`${cwd}/${path}`, read(path).replace(text, `${text} edited`));
    }
    await expect(runAll()).rejects.toThrow('out of date');
    for (const [path, text, output] of Object.values(SOURCES).flat())
      expect(read(`dist/${output}`).includes(`${text} edited`), path).toBe(true);
  },
);
