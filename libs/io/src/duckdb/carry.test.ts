import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Catalog } from '@headrace/catalog';
import { git, scratch, writeFiles } from '@headrace/test-support';
import { loadOf } from '../warehouse/load-model.test-util';
import { retype } from './casts';
import { connect } from './connection';
import { DuckDbWarehouse } from './duckdb-warehouse';
import { columnType } from './sql';

const name = { dataset: 'd', table: 't' };
const field = (name, type = 'STRING', more = {}) => ({ name, type, mode: 'NULLABLE', ...more });
const tableOf = (fields, more = {}) => ({ id: 'd.t', fields, deletionProtection: true, ...more });

function setUp() {
  const staging = scratch();
  const warehouse = new DuckDbWarehouse(`${staging}/w.duckdb`);
  let runs = 0;
  return {
    staging,
    warehouse,
    apply: (table, more = {}) => warehouse.apply([{ name, table, ...more }], false),
    async commit(table, rows, more = {}) {
      const load = await loadOf({ kind: 'duckdb' }, staging, table, rows, more);
      await warehouse.commit({ id: `r${runs++}`, staging }, [load]);
    },
    async rows(sql = 'FROM d.t ORDER BY ALL') {
      const all = [];
      for await (const page of warehouse.query(sql)) all.push(...page.rows);
      return all;
    },
  };
}

it('casts as BigQuery does, and knows which values would not come back', async () => {
  const LOST = undefined;
  const sized = (precision, scale) => ({ precision, scale });
  const cases = [
    ['STRING', '-7', 'INTEGER', '-7'],
    ['STRING', null, 'INTEGER', null],
    ...['007', ' 7', '7.0', '', '9223372036854775808'].map((text) => ['STRING', text, 'INTEGER']),
    ['STRING', '1.5', 'NUMERIC', '1.500000000'],
    ['STRING', '1.50', 'NUMERIC', LOST],
    ['STRING', '1.555', 'NUMERIC', LOST, sized(5, 2)],
    ['STRING', '-0.25', 'NUMERIC', '-.25', sized(2, 2)],
    ['STRING', '100.25', 'BIGNUMERIC', '100.25'],
    ['STRING', '1e3', 'BIGNUMERIC', LOST],
    ['STRING', '0.1', 'FLOAT', '0.1'],
    ['STRING', '1.0', 'FLOAT', LOST],
    ['STRING', 'true', 'BOOLEAN', 'true'],
    ['STRING', 't', 'BOOLEAN', LOST],
    ['STRING', 'é', 'BYTES', '\\xC3\\xA9'],
    ['STRING', '2026-01-31', 'DATE', '2026-01-31'],
    ...['2026-1-31', 'infinity', '0000-01-01'].map((text) => ['STRING', text, 'DATE']),
    ['STRING', '24:00:00', 'TIME', LOST],
    ['STRING', '2026-01-31T10:00:00', 'DATETIME', LOST],
    ['BYTES', '\\xFF', 'STRING', LOST],
    ['INTEGER', '100', 'STRING', '100'],
    ['INTEGER', '100', 'STRING', LOST, { maxLength: 2 }],
    ['INTEGER', '9007199254740992', 'FLOAT', '9007199254740992.0'],
    ['INTEGER', '9007199254740993', 'FLOAT', LOST],
    ['INTEGER', '9223372036854775807', 'FLOAT', LOST],
    ['INTEGER', '-9223372036854775808', 'BIGNUMERIC', '-9223372036854775808'],
    ['INTEGER', '1', 'BOOLEAN', 'true'],
    ['INTEGER', '2', 'BOOLEAN', LOST],
    ['NUMERIC', '10.50', 'STRING', '10.5'],
    ['NUMERIC', '0', 'BIGNUMERIC', '0'],
    ['NUMERIC', '0.1', 'FLOAT', '0.1'],
    ['NUMERIC', '123456789012.34', 'FLOAT', LOST],
    ['NUMERIC', '1.5', 'INTEGER', LOST],
    ['BIGNUMERIC', '0.1', 'FLOAT', LOST],
    ['BIGNUMERIC', '0.5', 'FLOAT', '0.5'],
    ['FLOAT', '0.30000000000000004', 'STRING', '0.30000000000000004'],
    ['FLOAT', '100', 'STRING', '100'],
    ['FLOAT', '1e21', 'STRING', '1e+21'],
    ['FLOAT', '-inf', 'STRING', '-inf'],
    ['FLOAT', '100', 'INTEGER', '100'],
    ['FLOAT', 'nan', 'INTEGER', LOST],
    ['FLOAT', '19.99', 'NUMERIC', '19.990000000'],
    ['TIME', '07:08:09.5', 'STRING', '07:08:09.500'],
    ['TIMESTAMP', '2026-01-31 23:00:00-02', 'STRING', '2026-02-01 01:00:00+00'],
    ['TIMESTAMP', '2026-01-31 22:00:00-02', 'DATE', '2026-02-01'],
    ['DATETIME', '2026-01-31 00:00:01', 'DATE', LOST],
    ['DATE', '2026-01-31', 'TIMESTAMP', '2026-01-31 09:00:00+09'],
  ];
  const { connection, close } = await connect(`${scratch()}/w.duckdb`, 'READ_WRITE');
  await connection.run(`SET TimeZone = 'Asia/Tokyo'`);
  const results = [];
  for (const [from, text, to, , size] of cases) {
    const { value, isLost } = retype(field('v', from), field('v', to, size), 'v');
    const sql = `SELECT ${isLost}, CAST(${value} AS VARCHAR) FROM (SELECT CAST($1::VARCHAR AS ${columnType(field('v', from))}) AS v)`;
    const [[lost, cast]] = (await connection.runAndReadAll(sql, [text])).getRows();
    results.push([from, text, to, lost ? LOST : cast]);
  }
  close();
  expect(results).toEqual(cases.map(([from, text, to, cast]) => [from, text, to, cast]));
});

describe('a local table', () => {
  const layout = {
    primaryKey: ['id'],
    rangePartitioning: { field: 'id', start: 0, end: 9, interval: 1 },
  };
  const id = field('id', 'INTEGER');
  const before = tableOf([id, field('a')], layout);
  const was = [{ name: 'a', type: 'STRING' }];
  const after = tableOf([id, field('b', 'INTEGER', { was })], layout);

  it.each(['append', 'merge', 'partitions', 'replace'])('migrates in a run: %s', async (write) => {
    const { warehouse, commit, rows } = setUp();
    const files = [{ digest: 'x', name: 'x.csv', version: '1' }];
    await commit(before, [{ id: 1, a: '10' }], { files });
    const said = [];
    await warehouse.check([{ name, table: after, write }], (message) => said.push(message));
    expect(said).toEqual([expect.stringContaining('"a" is renamed to "b", and changes from')]);
    await commit(after, [{ id: 2, b: 20 }], { write });
    const isKept = write !== 'replace';
    expect(await rows('SELECT b FROM d.t ORDER BY id')).toEqual(isKept ? [[10], [20]] : [[20]]);
    expect(await warehouse.takenFiles({ name, table: after })).toEqual(isKept ? files : []);
  });

  it('migrates when it is read, but not in a dry run', async () => {
    const { staging, warehouse, commit, rows } = setUp();
    await commit(before, [{ id: 1, a: '10' }]);
    const read = { name, table: after, columns: after.fields };
    expect(await warehouse.measure([read])).toMatchObject([{ rows: 1 }]);
    for (const isDryRun of [true, false]) {
      const [{ files }] = await warehouse.export({ id: 'r', staging, isDryRun }, [read]);
      expect(readFileSync(files[0].path, 'utf8')).toBe('1\t10\n');
      expect(await rows()).toEqual([[1, isDryRun ? '10' : 10]]);
    }
  });

  it('changes nothing, and shows the values, if one would not survive', async () => {
    const { warehouse, commit, rows } = setUp();
    await commit(
      before,
      ['007', 'x', '7', 'x'].map((a, id) => ({ id, a })),
    );
    const other = { name: { dataset: 'd', table: 'u' }, table: { ...before, id: 'd.u' } };
    await expect(warehouse.apply([other, { name, table: after }], false)).rejects.toThrow(
      /In 3 rows, casting "a" from STRING to INTEGER .*: "007" and "x"\./,
    );
    expect((await rows('SELECT a FROM d.t')).flat()).toEqual(['007', 'x', '7', 'x']);
    await expect(rows('FROM d.u')).rejects.toThrow();
  });

  it('casts each element of a list', async () => {
    const { apply, commit, rows } = setUp();
    await commit(tableOf([field('a', 'STRING', { mode: 'REPEATED' })]), [{ a: ['2', '1'] }, {}]);
    const list = (type) => tableOf([field('b', type, { mode: 'REPEATED', was })]);
    await expect(apply(list('DATE'))).rejects.toThrow('In 1 row');
    await apply(list('INTEGER'));
    expect(await rows()).toEqual([[[]], [[2, 1]]]);
  });

  it('keeps its rows when it meets an approved drop and a later addition at once', async () => {
    const { apply, commit, rows } = setUp();
    await commit(before, [{ id: 1, a: 'x' }]);
    const approvals = [{ table: 'd.t', rule: 'column-removed', column: 'a', reason: 'Unused.' }];
    await apply(tableOf([id, field('note')], layout), { approvals });
    expect(await rows()).toEqual([[1, null]]);
  });

  it('finds the versions that it missed in git', async () => {
    const { staging, apply, commit, rows } = setUp();
    git(staging, 'init', '-q');
    const [first, , last] = [{ name: 'a' }, { name: 'b', was: 'a' }, { name: 'c', was: 'b' }].map(
      (column) => {
        writeFiles(staging, { 'schemas/tables/d/t.json': [{ ...column, type: 'STRING' }] });
        git(staging, 'add', 'schemas');
        git(staging, 'commit', '-qm', 'Change the table');
        return new Catalog(`${staging}/schemas`).table('d.t');
      },
    );
    await commit(first, [{ a: 'x' }]);
    await expect(apply(last)).rejects.toThrow('"was": { "name": "a" }');
    await apply(last, { catalog: `${staging}/schemas` });
    expect(await rows('SELECT c FROM d.t')).toEqual([['x']]);
  });
});

describe('a swap in git', () => {
  async function setUpGit() {
    const { staging, apply, commit, rows } = setUp();
    const catalog = `${staging}/schemas`;
    const file = () => new Catalog(catalog).table('d.t');
    const save = (columns) => {
      const fields = columns.split(' ').map((each) => each.split('<'));
      writeFiles(catalog, {
        'tables/d/t.json': fields.map(([name, was]) => ({ name, type: 'STRING', was })),
      });
      git(staging, 'add', 'schemas');
      git(staging, 'commit', '-qm', 'Change the table');
    };
    git(staging, 'init', '-qb', 'main');
    save('a b');
    await commit(file(), [{ a: 'A', b: 'B' }], { catalog });
    git(staging, 'checkout', '-qb', 'swap');
    const applied = async (value = 'a || b') => {
      await apply(file(), { catalog });
      return (await rows(`SELECT ${value} FROM d.t`)).join();
    };
    const checkout = (place) => git(staging, 'checkout', '-q', place);
    return { checkout, save, applied };
  }

  it('is made once for each time that it is declared, whatever is checked out', async () => {
    const { checkout, save, applied } = await setUpGit();
    const refusedOnMain = async () => {
      checkout('main');
      await expect(applied()).rejects.toThrow(/Go back to the branch.*--reset/s);
      checkout('swap');
    };
    save('a<b b<a');
    expect(await applied()).toBe('BA');
    await refusedOnMain();
    expect(await applied()).toBe('BA');
    save('a b');
    expect(await applied()).toBe('BA');
    await refusedOnMain();
    checkout('swap~1');
    expect(await applied()).toBe('BA');
    checkout('swap');
    expect(await applied()).toBe('BA');
    save('a<b b<a');
    expect(await applied()).toBe('AB');
  });

  it('is known on another branch when it went by way of a third name', async () => {
    const { checkout, save, applied } = await setUpGit();
    for (const columns of ['t<a a<b', 'b<t a', 'a b']) {
      save(columns);
      await applied(columns.startsWith('t') ? 'a || t' : undefined);
    }
    expect(await applied()).toBe('BA');
    checkout('main');
    await expect(applied()).rejects.toThrow('Go back to the branch');
  });

  it.each([[['a<b b<a', 'a b']], [['a<b b<a', 'a c<b']], [['t<a a<b', 'b<t a', 'a b']]])(
    'is not missed in %j',
    async (versions) => {
      const { save, applied } = await setUpGit();
      versions.forEach(save);
      await expect(applied()).rejects.toThrow(/Apply or deploy commit \w{12} first/);
    },
  );
});

it('keeps every value through any declared sequence of renames and widenings', async () => {
  const TYPES = ['INTEGER', 'NUMERIC', 'BIGNUMERIC', 'STRING'];
  const version = fc.record({
    names: fc.shuffledSubarray(['a', 'b', 'c', 'd'], { minLength: 3, maxLength: 3 }),
    widened: fc.subarray([0, 1, 2]),
    isSkipped: fc.boolean(),
  });
  const stored = fc.array(
    fc.array(fc.option(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n)), { minLength: 3, maxLength: 3 }),
    { minLength: 1, maxLength: 3 },
  );
  const property = fc.asyncProperty(
    stored,
    fc.array(version, { minLength: 1, maxLength: 4 }),
    async (values, versions) => {
      const { apply, commit, rows } = setUp();
      let fields = ['a', 'b', 'c'].map((name) => field(name, 'INTEGER'));
      await commit(
        tableOf(fields),
        values.map(([a, b, c]) => ({ a, b, c })),
      );
      let missed = [[], [], []];
      for (const [at, { names, widened, isSkipped }] of versions.entries()) {
        // A version is skipped under names of its own, which no other column can claim.
        const skips = isSkipped && at < versions.length - 1;
        const changed = fields.map(({ name, type }, index) => {
          const wider = (widened.includes(index) && TYPES[TYPES.indexOf(type) + 1]) || type;
          const was = [{ name, type }, ...missed[index]];
          return field(skips ? `${names[index]}${at}` : names[index], wider, { was });
        });
        missed = changed.map(({ was }) => (skips ? was : []));
        if (!skips) {
          await apply(tableOf(changed));
          expect(await apply(tableOf(changed))).toEqual([]);
          await apply(tableOf(changed.map(({ name, type }) => field(name, type))));
        }
        fields = changed;
      }
      const texts = fields.map(({ name }) => `split_part(CAST(${name} AS VARCHAR), '.', 1)`);
      expect(await rows(`SELECT ${texts.join(', ')} FROM d.t`)).toEqual(
        values.map((row) => row.map((value) => value?.toString() ?? null)),
      );
    },
  );
  await fc.assert(property, { numRuns: 6, seed: 17 });
});
