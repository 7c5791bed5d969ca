import { appendFileSync, mkdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, it } from 'vitest';
import { Catalog, parseTableName, tablePath } from '@headrace/catalog';
import { commit, git, workspaceRoot, writeFiles } from '@headrace/test-support';
import { shell } from './shell';
import { workspaceCopy } from './workspace-copy';

const catalog = new Catalog(`${workspaceRoot}/schemas`);

const deployed = async (cwd: string, change = '--base=HEAD~1 --head=HEAD') =>
  JSON.parse(
    await shell(cwd, `npx nx show projects --affected ${change} --with-target=deploy --json`),
  ).sort();

it('a change deploys only what it affects', { timeout: 400_000 }, async () => {
  const cwd = workspaceCopy();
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
  for (const [path, projects] of Object.entries(expected)) {
    mkdirSync(dirname(`${cwd}/${path}`), { recursive: true });
    appendFileSync(`${cwd}/${path}`, '\n');
    commit(cwd);
    expect.soft(await deployed(cwd), path).toEqual(projects);
  }
});

it('each app depends on the schema files that the catalog finds in its pipeline', async () => {
  const { nodes } = JSON.parse(await shell(workspaceCopy(), 'npx nx graph --print')).graph;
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
    expect(new Set(nodes[name].data.namedInputs.pipeline)).toEqual(
      new Set(
        [`pipelines/${name}.json`, ...tables].map((file) => `{workspaceRoot}/schemas/${file}`),
      ),
    );
  }
});

it('a table counts from the commit that names it', { timeout: 400_000 }, async () => {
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
  expect(await deployed(cwd)).toEqual(BOTH);

  // Version 1 listed files here.
  const listed = { catalog: [`{workspaceRoot}/${table('listed')}`] };
  writeFiles(cwd, { [PROJECT]: { ...read(PROJECT), namedInputs: listed } });
  const deployedBy = (name: string) => deployed(cwd, `--files='${table(name)}'`);
  for (const name of ['input', 'typed', 'größe 1', 'written', 'listed', 'referred'])
    expect(await deployedBy(name), name).toEqual(BOTH);
  expect(await deployed(cwd, '--files=schemas/tables/whole/new.json')).toEqual(BOTH);
  expect(await deployedBy('text')).toEqual(['infra']);

  for (const faulty of ['{"parameters": ', 'null', { reads: { tables: ['shop.{a'] } }]) {
    commit(cwd, { [PIPELINE]: faulty });
    expect(await deployedBy('any')).toEqual(BOTH);
  }
  git(cwd, 'rm', PIPELINE);
  commit(cwd);
  expect(await deployed(cwd)).toEqual(BOTH);
});
