import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { Catalog, parseTableName, tablePath } from '@headrace/catalog';
import { commit, git, workspaceRoot, writeFiles } from '@headrace/test-support';
import { shell, workspaceCopy } from './workspace-copy';

const catalog = new Catalog(`${workspaceRoot}/schemas`);

const deployed = (cwd: string, change = '--base=HEAD~1 --head=HEAD') =>
  JSON.parse(
    shell(cwd, `npx nx show projects --affected ${change} --with-target=deploy --json`),
  ).sort();

it('a change deploys only what it affects', { timeout: 400_000 }, () => {
  const cwd = workspaceCopy();
  const deployedBy = (path: string) => {
    commit(cwd, { [path]: `${shell(cwd, `cat ${path} 2>/dev/null || true`)}\n` });
    return deployed(cwd);
  };
  const expected = {
    'schemas/tables/unnamed/by_any_pipeline.json': ['infra'],
    'schemas/tables/address_match/results.json': ['address-match', 'infra'],
    'apps/address-match/src/pipeline.ts': ['address-match'],
    'libs/transforms/src/text/sorensen.ts': catalog.pipelineNames(),
    'libs/io/src/bigquery/jobs.ts': [...catalog.pipelineNames(), 'infra'].sort(),
    'tools/build/Dockerfile': catalog.pipelineNames(),
    'tools/test-support/src/files.ts': [],
    'docs/csv.md': [],
  };
  expect(Object.fromEntries(Object.keys(expected).map((path) => [path, deployedBy(path)]))).toEqual(
    expected,
  );
});

it('each app depends on the schema files that the catalog finds in its pipeline', () => {
  const cwd = workspaceCopy();
  for (const name of catalog.pipelineNames()) {
    const { parameters, reads, writes } = catalog.pipeline(name);
    const tables = [
      ...parameters.flatMap(({ schema, type, default: usual }) => [
        schema,
        type === 'table' && usual,
      ]),
      ...reads.tables,
      ...writes.tables,
    ].flatMap((table) => (table ? tablePath(parseTableName(table)) : []));
    const { namedInputs } = JSON.parse(shell(cwd, `npx nx show project ${name} --json`));
    expect(new Set(namedInputs.pipeline)).toEqual(
      new Set(
        [`pipelines/${name}.json`, ...tables].map((file) => `{workspaceRoot}/schemas/${file}`),
      ),
    );
  }
});

it('a table counts from the commit that names it', { timeout: 400_000 }, () => {
  const cwd = workspaceCopy();
  const PIPELINE = 'schemas/pipelines/csv-load.json';
  const PROJECT = 'apps/csv-load/project.json';
  const read = (path: string) => JSON.parse(readFileSync(`${cwd}/${path}`, 'utf8'));
  const table = (name: string) => `schemas/tables/shop/${name}.json`;
  const BOTH = ['csv-load', 'infra'];

  const pipeline = read(PIPELINE);
  pipeline.parameters.a = { type: 'table', role: 'input', default: 'acme:shop.input' };
  pipeline.parameters.b = { type: 'csv', schema: 'shop.typed' };
  pipeline.parameters.c = { type: 'text', default: 'shop.text' };
  pipeline.reads.tables = ['example.com:acme.shop.größe 1'];
  pipeline.writes.tables = ['shop.written'];
  pipeline.writes.datasets = ['whole'];
  const foreignKeys = [{ referencedTable: { datasetId: 'shop', tableId: 'referred' } }];
  commit(cwd, {
    [PIPELINE]: pipeline,
    [table('input')]: [],
    'schemas/tables/whole/a.json': { tableConstraints: { foreignKeys } },
  });
  expect(deployed(cwd)).toEqual(BOTH);

  // Version 1 listed files here.
  const listed = { catalog: [`{workspaceRoot}/${table('listed')}`] };
  writeFiles(cwd, { [PROJECT]: { ...read(PROJECT), namedInputs: listed } });
  const deployedBy = (name: string) => deployed(cwd, `--files='${table(name)}'`);
  for (const name of ['input', 'typed', 'größe 1', 'written', 'listed', 'referred'])
    expect(deployedBy(name), name).toEqual(BOTH);
  expect(deployed(cwd, '--files=schemas/tables/whole/new.json')).toEqual(BOTH);
  expect(deployedBy('text')).toEqual(['infra']);

  for (const faulty of ['{"parameters": ', 'null', { reads: { tables: ['shop.{a'] } }]) {
    commit(cwd, { [PIPELINE]: faulty });
    expect(deployedBy('any')).toEqual(BOTH);
  }
  git(cwd, 'rm', PIPELINE);
  commit(cwd);
  expect(deployed(cwd)).toEqual(BOTH);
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
