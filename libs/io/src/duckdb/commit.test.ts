import { existsSync } from 'node:fs';
import { expect, it } from 'vitest';
import { scratch } from '@headrace/test-support';
import { holdToModel, loadOf } from '../warehouse/load-model.test-util';
import { DuckDbWarehouse } from './duckdb-warehouse';

const KIND = { kind: 'duckdb' };
const field = (name, type, more = {}) => ({ name, type, mode: 'NULLABLE', ...more });
const KEYED = {
  id: 'd.t',
  fields: [field('id', 'INTEGER'), field('v', 'FLOAT')],
  primaryKey: ['id'],
};

function setUp() {
  const staging = scratch();
  const file = `${staging}/w.duckdb`;
  const warehouse = new DuckDbWarehouse(file);
  let runs = 0;
  return {
    file,
    warehouse,
    async commit(table, rows, more = {}, run = {}) {
      const id = `r${runs++}`;
      let before;
      const load = await loadOf(KIND, staging, table, rows, more);
      await warehouse.commit({ id, staging, ...run }, [load], undefined, async ([counts]) => {
        before = counts;
        const started = `2026-01-0${runs}T00:00:00.250Z`;
        return {
          id,
          pipeline: 'p',
          started,
          input_records: 1,
          wrong_records: 0,
          inputs: [],
          tables: [{}],
        };
      });
      return before;
    },
    async rows(sql = 'FROM d.t ORDER BY ALL') {
      const all = [];
      for await (const page of warehouse.query(sql)) all.push(...page.rows);
      return all;
    },
  };
}

it('any sequence of loads equals a plain model', async () => {
  const { warehouse } = setUp();
  let tables = 0;
  async function create(settings) {
    const name = { dataset: 'd', table: `t${tables++}` };
    const table = { ...settings, id: `d.${name.table}` };
    await warehouse.apply([{ name, table }], false);
    return table;
  }
  expect(await holdToModel(warehouse, KIND, create, 30)).toEqual([
    ...[
      'append',
      'lacks text',
      'merge',
      'partitions',
      'replace',
      'rows that differ',
      'would repeat',
    ],
  ]);
});

it('shows the lowest of the keys that it would repeat', async () => {
  const { commit } = setUp();
  const rows = [12, 3, 100, 7, 9, 40, 5].map((id) => ({ id }));
  await commit(KEYED, rows);
  await expect(commit(KEYED, rows, { write: 'append' })).rejects.toThrow(
    'The run would repeat 7 primary keys in d.t, so no table was changed.\n  id "3"\n  id "5"\n  id "7"\n  id "9"\n  id "12"\n  and 2 others\n',
  );
});

it('merges every kind of column, keeps what is left out, and counts', async () => {
  const fields = [
    field('Key', 'STRING'),
    field('list', 'INTEGER', { mode: 'REPEATED' }),
    field('stored', 'RECORD', { fields: [field('b', 'BYTES')] }),
    field('incoming', 'JSON'),
  ];
  const [table, { commit, rows }] = [{ id: 'd.t', fields, primaryKey: ['key'] }, setUp()];
  await commit(table, [{ Key: 'a', list: [1], stored: { b: 'AQ==' }, incoming: '[1]' }]);
  const changes = [{ Key: 'a', incoming: null }, { Key: 'b' }, { Key: 'b' }];
  expect(await commit(table, changes, { write: 'merge' })).toEqual({
    rows: 1,
    replaced: 0,
    updated: 1,
    inserted: 1,
  });
  expect(await rows()).toEqual([
    ['a', [1], { b: 'AQ==' }, null],
    ['b', [], null, null],
  ]);
});

it('takes NaN for later than NULL and earlier than any number', async () => {
  const { commit, rows } = setUp();
  const given = [
    [1, NaN],
    [1, -5],
    [2, null],
    [2, NaN],
  ].map(([id, v]) => ({ id, v }));
  await commit(KEYED, given, { write: 'merge', latestBy: 'V' });
  expect(await rows()).toEqual([
    [1, -5],
    [2, 'NaN'],
  ]);
});

it('remembers files until the table is replaced, and lets only one run take each', async () => {
  const { commit, warehouse, rows } = setUp();
  const file = (name) => ({ digest: `of ${name}`, name, version: '' });
  const taken = () => warehouse.takenFiles({ name: { dataset: 'd', table: 't' }, table: KEYED });
  const daily = { write: 'merge', newFilesOnly: true, files: [file("it's")] };
  await commit(KEYED, [{ id: 1 }], daily);
  await expect(commit(KEYED, [{ id: 2 }], daily)).rejects.toThrow(
    "Another run has just loaded it's",
  );
  expect([await rows(), await taken()]).toEqual([[[1, null]], [file("it's")]]);
  await commit(KEYED, [], { files: [file('b')] });
  expect(await taken()).toEqual([file('b')]);
});

it('lists the runs that committed, newest first, and a dry run makes no warehouse', async () => {
  const { commit, warehouse, file } = setUp();
  await commit(KEYED, [{ id: 1 }], {}, { isDryRun: true });
  expect([existsSync(file), await warehouse.runs({ limit: 9 })]).toEqual([false, []]);
  await commit(KEYED, [{ id: 1 }]);
  await commit(KEYED, [{ id: 2 }], {}, { isDryRun: true });
  await commit(KEYED, [{ id: 3 }]);
  expect((await warehouse.runs({ limit: 9 })).map(({ id }) => id)).toEqual(['r3', 'r1']);
  expect(await warehouse.runs({ id: 'r1', pipeline: 'p', limit: 1 })).toEqual([
    {
      ...{ id: 'r1', pipeline: 'p', started: '2026-01-02T00:00:00.250Z' },
      ...{ input_records: 1, wrong_records: 0, inputs: [], tables: [{}] },
    },
  ]);
});
