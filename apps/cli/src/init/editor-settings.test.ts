import { mkdirSync, readdirSync, readFileSync, realpathSync, symlinkSync } from 'node:fs';
import { expect, it } from 'vitest';
import { scratch, workspaceRoot } from '@headrace/test-support';
import { editorSettings, jsonSchemasFrom } from './editor-settings';

it('finds the JSON Schemas wherever the package is installed', () => {
  const root = realpathSync(scratch({ 'store/1 0/package.json': {} }));
  const installed = `${root}/store/1 0`;
  mkdirSync(`${root}/project/node_modules`, { recursive: true });
  symlinkSync(installed, `${root}/project/node_modules/headrace`);
  expect(
    ['project', 'project/data', 'store/1 0', 'other'].map((folder) =>
      jsonSchemasFrom(`${root}/${folder}`, installed),
    ),
  ).toEqual([
    './node_modules/headrace/libs/catalog/json-schemas',
    '../node_modules/headrace/libs/catalog/json-schemas',
    './libs/catalog/json-schemas',
    `file://${root}/store/1%200/libs/catalog/json-schemas`,
  ]);
});

it('names the JSON Schema of each kind of file that has a fixed place', () => {
  const folder = `${workspaceRoot}/libs/catalog/json-schemas`;
  const urls = JSON.parse(editorSettings(folder))['json.schemas'].map(({ url }) => url);
  expect(urls.map((url) => JSON.parse(readFileSync(url, 'utf8')).$schema)).not.toContain(undefined);
  expect([...urls, `${folder}/config.json`].sort()).toEqual(
    readdirSync(folder).map((name) => `${folder}/${name}`),
  );
});
