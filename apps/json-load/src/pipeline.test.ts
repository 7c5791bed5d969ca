import { expect, it } from 'vitest';
import { locateWarehouse, openWarehouse } from '@headrace/io';
import { scratch, writeFiles } from '@headrace/test-support';
import { run } from './main';
import { jsonLoad } from './pipeline';

function setUp() {
  const folder = scratch({
    'tables/d/t.json': {
      schema: {
        fields: [
          { name: 'id', type: 'INTEGER', mode: 'REQUIRED' },
          { name: 'name', type: 'STRING' },
          { name: 'tags', type: 'STRING', mode: 'REPEATED' },
        ],
      },
      tableConstraints: { primaryKey: { columns: ['id'] } },
    },
  });
  const place = { table: 'd.t', schemas: folder };
  const warehouse = `${folder}/w.duckdb`;
  const load = (files: Record<string, string>, options = {}) => {
    writeFiles(folder, files);
    return run({ inputJson: `${folder}/*.json`, ...place, warehouse, ...options });
  };
  const rows = async (sql = 'FROM d.t ORDER BY id') => {
    const all = [];
    for await (const page of openWarehouse(locateWarehouse(warehouse)).query(sql))
      all.push(...page.rows);
    return all;
  };
  return { load, rows, place, folder };
}

it('loads files of both forms, and names each unknown key once', async () => {
  const { load, rows, folder } = setUp();
  const report = await load({
    'a.json': '{"id":1,"x":1}\n{"id":\n{"id":2,"x":1,"tags":["t"]}\n',
    'b.json': '[{"id":3,"x":1,"y":1}]',
  });
  expect(await rows()).toEqual([
    [1, null, []],
    [2, null, ['t']],
    [3, null, []],
  ]);
  expect(await rows('SELECT line, line_number, target_table FROM json_load.errors')).toEqual([
    ['{"id":', 2, 'd.t'],
  ]);
  expect(report).toMatchObject({
    inputs: [{ kind: 'json', rows: 4 }],
    warnings: [
      `Keys that are no column were ignored: "x" (${folder}/a.json, line 1) and "y" (${folder}/b.json, line 1).`,
    ],
  });
});

it('merges: a key left out keeps its value, and null clears it', async () => {
  const { load, rows } = setUp();
  await load({ 'a.json': '{"id":1,"name":"a","tags":["t"]}\n{"id":2,"name":"b","tags":["u"]}' });
  await load(
    { 'a.json': '{"id":1,"name":null}\n{"id":2,"tags":[]}\n{"id":3}' },
    { write: 'merge' },
  );
  expect(await rows()).toEqual([
    [1, null, ['t']],
    [2, 'b', []],
    [3, null, []],
  ]);
});

it('takes only new files', async () => {
  const { load, rows } = setUp();
  const options = { write: 'append', newFilesOnly: true };
  await load({ 'a.json': '{"id":1}' }, options);
  await load({ 'b.json': '{"id":2}' }, options);
  expect(await rows('SELECT id FROM d.t ORDER BY id')).toEqual([[1], [2]]);
});

it('takes an empty file only as one part of an export', async () => {
  const { load } = setUp();
  await expect(load({ 'a.json': '' })).rejects.toThrow('a.json is empty');
  expect((await load({ 'b.json': '{"id":1}' })).warnings).toEqual([
    expect.stringContaining('a.json is empty'),
  ]);
});

it('can be tested on rows in memory', async () => {
  const { outputs } = await jsonLoad.test({ inputJson: [{ id: 1 }] }, setUp().place);
  expect(outputs.table).toEqual([{ id: 1n, name: null, tags: [] }]);
});
