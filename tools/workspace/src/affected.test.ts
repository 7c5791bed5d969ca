import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { Catalog } from '@headrace/catalog';
import { commit, workspaceRoot } from '@headrace/test-support';
import { shell, workspaceCopy } from './workspace-copy';

const catalog = new Catalog(`${workspaceRoot}/schemas`);

it('a change deploys only what it affects', { timeout: 400_000 }, () => {
  const cwd = workspaceCopy();
  const deployedBy = (path: string) => {
    commit(cwd, { [path]: `${shell(cwd, `cat ${path} 2>/dev/null || true`)}\n` });
    return JSON.parse(
      shell(
        cwd,
        'npx nx show projects --affected --base=HEAD~1 --head=HEAD --with-target=deploy --json',
      ),
    ).sort();
  };
  const expected = {
    'schemas/tables/unnamed/by_any_pipeline.json': ['infra'],
    'schemas/tables/address_match/results.json': ['address-match', 'infra'],
    'apps/address-match/src/steps.ts': ['address-match'],
    'libs/transforms/src/text/sorensen.ts': catalog.pipelineNames(),
    'tools/build/Dockerfile': catalog.pipelineNames(),
    'tools/test-support/src/files.ts': [],
    'docs/csv.md': [],
  };
  expect(Object.fromEntries(Object.keys(expected).map((path) => [path, deployedBy(path)]))).toEqual(
    expected,
  );
});

it.each(catalog.pipelineNames())('the project %s lists the schema files that it reads', (name) => {
  const tables = catalog
    .pipeline(name)
    .parameters.flatMap(({ schema }) => (schema ? `tables/${schema.replace('.', '/')}` : []));
  const { namedInputs } = JSON.parse(
    readFileSync(`${workspaceRoot}/apps/${name}/project.json`, 'utf8'),
  );
  expect(namedInputs.catalog.sort()).toEqual(
    [`pipelines/${name}`, ...tables].map((file) => `{workspaceRoot}/schemas/${file}.json`).sort(),
  );
});

it(
  'a cached target runs again after a change to a file that it reads',
  { timeout: 400_000 },
  () => {
    const cwd = workspaceCopy();
    const run = (target: string) => shell(cwd, `npx nx run ${target}`);
    const edit = (path: string, from: string, to: string) =>
      writeFileSync(`${cwd}/${path}`, readFileSync(`${cwd}/${path}`, 'utf8').replace(from, to));
    const [BUILD, IMAGE, TYPES] = [
      'csv-load:build',
      'csv-load:stage-image',
      'workspace:generated-check',
    ];
    for (const target of [BUILD, IMAGE, TYPES]) run(target);
    appendFileSync(`${cwd}/docs/csv.md`, '\n');
    expect(run(BUILD)).toMatch(
      /read the output from the cache|\[local cache\]|existing outputs match/,
    );

    const cases = [
      [BUILD, 'libs/base/src/errors.ts', 'the disk is full', 'apps/csv-load/main.cjs'],
      [BUILD, 'libs/catalog/json-schemas/table.json', 'Headrace table', 'apps/csv-load/main.cjs'],
      [
        IMAGE,
        'schemas/tables/csv_load/errors.json',
        'Input rows',
        'images/csv-load/opt/headrace/schemas/tables/csv_load/errors.json',
      ],
      [IMAGE, 'schemas/pipelines/csv-load.json', 'Load CSV', 'images/csv-load/metadata.json'],
      [IMAGE, 'tools/build/Dockerfile', 'One image', 'images/csv-load/Dockerfile'],
    ];
    for (const [target, source, text, output] of cases) {
      edit(source, text, `${text} edited`);
      run(target);
      expect(readFileSync(`${cwd}/dist/${output}`, 'utf8').includes(`${text} edited`), source).toBe(
        true,
      );
    }
    expect(() => run(TYPES)).toThrow('out of date');
  },
);
