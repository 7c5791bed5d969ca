import { randomUUID } from 'node:crypto';
import { beforeEach, describe, expect, it } from 'vitest';
import { providerFields } from '@headrace/catalog';
import { openWarehouse } from '@headrace/io';
import { fakeServer, lacks } from '@headrace/test-support';
// eslint-disable-next-line @nx/enforce-module-boundaries -- The model is for tests, so io does not export it.
import { holdToModel, loadOf } from '../../libs/io/src/warehouse/load-model.test-util';
import { createHistory, sandbox } from './support/sandbox';
import { useEmulators } from './support/servers';

const field = (name, type, more = {}) => ({ name, type, mode: 'NULLABLE', ...more });
const KEYED = { fields: [field('id', 'INTEGER'), field('v', 'STRING')], primaryKey: ['id'] };
const file = (name) => ({ digest: `of ${name}`, name, version: '' });

describe.skipIf(lacks('go', 'python3'))('a commit on the emulator', { timeout: 240_000 }, () => {
  const emulators = useEmulators();

  const forward = (method, path, body) =>
    fetch(emulators.bigqueryEndpoint + path, {
      method,
      headers: { 'content-type': 'application/json' },
      body: body ? JSON.stringify(body) : undefined,
    });

  /** Through a server that refuses a used job id, as BigQuery does and the emulator does not. */
  async function setUp() {
    const box = await sandbox(emulators);
    const [used, hooks] = [new Set(), { beforeTransaction: undefined }];
    const { url } = await fakeServer(async ({ method, url, body }) => {
      const id = body?.jobReference?.jobId;
      if (id && used.has(id)) return [409];
      used.add(id);
      const hook = id?.includes('_commit_') && hooks.beforeTransaction;
      if (hook) await hook((hooks.beforeTransaction = undefined));
      const response = await forward(method, url.pathname + url.search, body);
      return [response.status, await response.json()];
    });
    const cloud = { project: 'test', storageEndpoint: emulators.storageEndpoint };
    const location = {
      kind: 'bigquery',
      cloud: { ...cloud, bigqueryEndpoint: url },
      tempLocation: `${box.bucket}/temp`,
    };
    const warehouse = openWarehouse(location);
    let tables = 0;
    const create = async (settings) => ({
      ...settings,
      id: await box.createTable(`t${tables++}`, providerFields(settings.fields)),
    });
    async function commit(table, rows, more) {
      const id = randomUUID();
      const run = { id, staging: await warehouse.createStaging(id) };
      const load = await loadOf(location, run.staging, table, rows, more);
      let before;
      const warnings = await warehouse.commit(run, [load], undefined, async (found) => {
        [before] = found;
        const counts = { input_records: rows.length, wrong_records: 0 };
        const started = new Date().toISOString();
        return { id, pipeline: table.id, started, ...counts, inputs: [], tables: found };
      });
      expect(warnings).toEqual([]);
      return before;
    }
    async function rowsOf({ id }, columns = '*') {
      const rows = [];
      for await (const page of warehouse.query(`SELECT ${columns} FROM ${id} ORDER BY 1`))
        rows.push(...page.rows);
      return rows;
    }
    const taken = async (table) => {
      const [dataset, name] = table.id.split('.');
      const files = await warehouse.takenFiles({ name: { dataset, table: name }, table });
      return files?.map((one) => one.name);
    };
    return { warehouse, location, hooks, create, commit, rowsOf, taken };
  }

  it('leaves what the model leaves', async () => {
    const { warehouse, location, create } = await setUp();
    expect(await holdToModel(warehouse, location, create, 4)).not.toEqual([]);
  });

  it('merges records, lists, JSON and odd names, and moves a row to another partition', async () => {
    const { create, commit, rowsOf, taken } = await setUp();
    const table = await create({
      fields: [
        ...[field('the id', 'STRING'), field('at', 'TIMESTAMP'), field('doc', 'JSON')],
        field('tags', 'STRING', { mode: 'REPEATED' }),
        field('box', 'RECORD', { fields: [field('w', 'INTEGER')] }),
      ],
      primaryKey: ['the id'],
      timePartitioning: { type: 'HOUR', field: 'at' },
    });
    const merge = (...rows) => commit(table, rows, { write: 'merge' });
    const row = {
      'the id': "it's",
      at: '2026-01-31T13:00:00Z',
      doc: '{"a":1}',
      tags: ['x'],
      box: { w: 1 },
    };
    expect(await merge(row, row)).toEqual({ rows: 0, replaced: 0, updated: 0, inserted: 1 });
    expect(
      await merge({ 'the id': "it's", at: '2026-02-01T00:00:00Z' }, { 'the id': 'new' }),
    ).toEqual({ rows: 1, replaced: 0, updated: 1, inserted: 1 });
    expect((await rowsOf(table))[0]).toEqual([
      "it's",
      '2026-02-01T00:00:00Z',
      '{"a":1}',
      ['x'],
      { w: 1 },
    ]);
    await expect(merge(row, { ...row, doc: '{"a":2}' })).rejects.toThrow(
      /rows that differ for 1 key.*\n {2}the id "it's"/,
    );
    expect(await taken(table)).toBeUndefined();
  });

  it('refuses a key that another run adds between the check and the transaction', async () => {
    const { create, commit, rowsOf, hooks } = await setUp();
    const table = await create(KEYED);
    const append = (v) => commit(table, [{ id: 1, v }], { write: 'append' });
    hooks.beforeTransaction = () => append('first');
    await expect(append('second')).rejects.toThrow('would repeat 1 primary key');
    expect(await rowsOf(table)).toEqual([[1, 'first']]);
  });

  it('updates a row that another run adds to some partition meanwhile', async () => {
    const { create, commit, rowsOf, hooks } = await setUp();
    const table = await create({
      fields: [field('id', 'INTEGER'), field('day', 'DATE')],
      primaryKey: ['id'],
      timePartitioning: { type: 'DAY', field: 'day' },
    });
    const merge = (day) => commit(table, [{ id: 1, day }], { write: 'merge' });
    hooks.beforeTransaction = () => merge('2026-01-01');
    await merge('2026-01-02');
    expect(await rowsOf(table)).toEqual([[1, '2026-01-02']]);
  });

  describe('with the history', () => {
    beforeEach(() => createHistory(emulators));

    it.each([
      ['load jobs', undefined],
      ['transactions', ['id']],
    ])('%s record runs and files, and a replace forgets the files', async (_, primaryKey) => {
      const { warehouse, create, commit, taken } = await setUp();
      const table = await create({ ...KEYED, primaryKey });
      const load = (write, id) => commit(table, [{ id }], { write, files: [file(`${id}.csv`)] });
      expect(await taken(table)).toEqual([]);
      await load('append', 1);
      await load('append', 2);
      expect(await taken(table)).toEqual(['1.csv', '2.csv']);
      await load('replace', 3);
      expect(await taken(table)).toEqual(['3.csv']);
      expect(await warehouse.runs({ pipeline: table.id, limit: 2 })).toMatchObject([
        { input_records: 1, tables: [{ rows: 2, replaced: 2 }] },
        { input_records: 1, tables: [{ rows: 1, replaced: 0 }] },
      ]);
    });

    it('lets only one of two runs load a file', async () => {
      const { create, commit, rowsOf, hooks, taken } = await setUp();
      const table = await create({ fields: KEYED.fields });
      const load = (v) =>
        commit(table, [{ id: 1, v }], { write: 'append', newFilesOnly: true, files: [file('a')] });
      hooks.beforeTransaction = () => load('first');
      await expect(load('second')).rejects.toThrow('Another run has just loaded a into');
      expect([await rowsOf(table), await taken(table)]).toEqual([[[1, 'first']], ['a']]);
    });
  });
});
