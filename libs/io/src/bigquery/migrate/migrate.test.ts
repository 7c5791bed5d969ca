import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { beforeEach, describe, expect, it, vi } from 'vitest';
import { describeTable } from '../live-table';
import { migrationAsText, planMigrations } from './plan';
import { runMigrations } from './run';
import { takeSnapshot } from './snapshot';
import { standIn } from './stand-in.test-util';

vi.mock('node:timers/promises', () => ({ setTimeout: vi.fn(async () => undefined) }));

const TAG = 'projects/p/locations/eu/taxonomies/1/policyTags/2';
const column = (name, type, more = {}) => ({ name, type, mode: 'NULLABLE', ...more });
const was = (name, type, ...earlier) => column(name, type, { was: earlier });
const [A, B, C] = [column('a', 'STRING'), column('b', 'STRING'), column('c', 'INTEGER')];
const AS_INTEGER = was('a', 'INTEGER', { type: 'STRING' });
const ROWS = "VALUES ('1', '2', 3), (NULL, '5', 6)";
const [OF_A, OF_B, OF_C] = [
  ['1', null],
  ['2', '5'],
  ['3', '6'],
];
const dropOf = (name, table = 't', reason = 'Unused.') => ({
  table: `d.${table}`,
  rule: 'column-removed',
  column: name,
  reason,
});

let bigquery;
beforeEach(async () => void (bigquery = await standIn()));

const plan = (files, approvals = []) =>
  planMigrations(
    bigquery.cloud,
    Object.entries(files).map(([name, fields]) => ({ id: `d.${name}`, fields })),
    approvals,
  );
const deploy = async (files, approvals) =>
  runMigrations(bigquery.cloud, await plan(files, approvals), () => {});

/** Fails the change of that number, before it is made or after. */
function failAt(number, isMade) {
  bigquery.around = async (make) => {
    if (number-- !== 0) return make();
    if (isMade) await make();
    throw new Error('Stopped.');
  };
}

describe('a rerun finishes what was stopped', () => {
  it.each([
    [
      'a rename',
      [was('x', 'STRING', { name: 'a' }), B, C],
      { 'x STRING': OF_A, 'b STRING': OF_B, 'c INTEGER': OF_C },
    ],
    [
      'a rename in letter case',
      [was('A', 'STRING', { name: 'a' }), B, C],
      { 'A STRING': OF_A, 'b STRING': OF_B, 'c INTEGER': OF_C },
    ],
    [
      'two renames of one column',
      [was('y', 'STRING', { name: 'x' }, { name: 'a' }), B, C],
      { 'y STRING': OF_A, 'b STRING': OF_B, 'c INTEGER': OF_C },
    ],
    [
      'a chain',
      [was('b', 'STRING', { name: 'a' }), was('x', 'STRING', { name: 'b' }), C],
      { 'b STRING': OF_A, 'x STRING': OF_B, 'c INTEGER': OF_C },
    ],
    [
      'a swap',
      [was('a', 'STRING', { name: 'b' }), was('b', 'STRING', { name: 'a' }), C],
      { 'b STRING': OF_A, 'a STRING': OF_B, 'c INTEGER': OF_C },
    ],
    [
      'a circle of three',
      [
        was('b', 'STRING', { name: 'a' }),
        was('c', 'STRING', { name: 'b' }),
        was('a', 'INTEGER', { name: 'c' }),
      ],
      { 'b STRING': OF_A, 'c STRING': OF_B, 'a INTEGER': OF_C },
    ],
    [
      'a rename with a retype',
      [
        { ...was('x', 'INTEGER', { name: 'a', type: 'STRING' }), defaultValueExpression: '0' },
        B,
        was('y', 'FLOAT', { name: 'c', type: 'INTEGER' }),
      ],
      { 'x INTEGER': OF_A, 'b STRING': OF_B, 'y FLOAT': OF_C },
    ],
    [
      'a drop, a copy and a widening',
      [AS_INTEGER, was('c', 'NUMERIC', { type: 'INTEGER' })],
      { 'a INTEGER': OF_A, 'c NUMERIC': OF_C },
    ],
  ])('%s', async (_, fields, expected) => {
    const stored = { 'a STRING': OF_A, 'b STRING': OF_B, 'c INTEGER': OF_C };
    for (let run = 0, isStopped = true; isStopped; run++) {
      const name = `t${run}`;
      const again = () => deploy({ [name]: fields }, [dropOf('b', name)]);
      await bigquery.create(name, [A, B, C], ROWS);
      failAt(run >> 1, run % 2);
      isStopped = await again().then(
        () => false,
        ({ message }) => expect(message).toMatch(/Stopped[^]*Deploy again/) && true,
      );
      expect(isStopped || run > 0).toBe(true);
      await again();
      expect(await bigquery.contents(`p.d.${name}`)).toEqual(expected);
      expect(await plan({ [name]: fields }, [dropOf('b', name)])).toEqual([]);
      const [first] = bigquery.snapshots().filter((id) => id.startsWith(`p.d.${name}_`));
      const retypes = fields.some((field) => field.was?.[0].type);
      expect(first && (await bigquery.contents(first))).toEqual(retypes ? stored : undefined);
    }
  });

  it('any new names and types, however often', async () => {
    // DuckDB writes a NUMERIC differently from BigQuery, so no text becomes one here.
    const ofText = fc.constantFrom('STRING', 'INTEGER');
    const types = fc.tuple(
      ofText,
      ofText,
      fc.constantFrom('STRING', 'INTEGER', 'NUMERIC', 'FLOAT'),
    );
    const names = fc.shuffledSubarray(['a', 'b', 'c', 'x'], { minLength: 3, maxLength: 3 });
    const stops = fc.array(fc.tuple(fc.nat(3), fc.boolean()), { maxLength: 4 });
    let run = 0;
    const property = fc.asyncProperty(names, types, stops, async (names, types, stops) => {
      const name = `t${run++}`;
      await bigquery.create(name, [A, B, C], "VALUES (NULL, NULL, NULL), ('1', '2', 3)");
      const fields = [A, B, C].map(({ name, type }, at) =>
        was(names[at], types[at], { name, type }),
      );
      for (const stop of [...stops, [Infinity]]) {
        failAt(...stop);
        await deploy({ [name]: fields }).catch(({ message }) => expect(message).toMatch('Stopped'));
      }
      expect(await bigquery.contents(`p.d.${name}`)).toEqual(
        Object.fromEntries(
          fields.map((field, at) => [`${field.name} ${field.type}`, [null, `${at + 1}`]]),
        ),
      );
      expect(await plan({ [name]: fields })).toEqual([]);
    });
    await fc.assert(property, { numRuns: 10 });
  });

  it('takes in a change that was merged meanwhile, and undoes a retype that was reverted', async () => {
    await bigquery.create('t', [A, B, C], ROWS);
    failAt(3, true);
    await expect(deploy({ t: [AS_INTEGER, B, C] })).rejects.toThrow('Stopped');
    await expect(describeTable(bigquery.cloud, { dataset: 'd', table: 't' })).rejects.toThrow(
      'A deploy is migrating the columns of p.d.t',
    );
    await expect(plan({ t: [B, C] }, [dropOf('a')])).rejects.toThrow(
      /left a column's values in headrace_parked_/,
    );
    await deploy({ t: [A, was('x', 'STRING', { name: 'b' }), C] });
    expect(await bigquery.contents('p.d.t')).toEqual({
      'a STRING': OF_A,
      'x STRING': OF_B,
      'c INTEGER': OF_C,
    });
    expect(bigquery.snapshots()).toHaveLength(1);
  });

  it('goes on by itself when only the answer to a patch is lost', async () => {
    await bigquery.create('t', [A], "VALUES ('1')");
    let losses = 1;
    bigquery.around = async (make, what) => {
      await make();
      if (what === 'PATCH' && losses--) throw Object.assign(new Error('Lost.'), { status: 503 });
    };
    await deploy({ t: [AS_INTEGER] });
    expect(await bigquery.contents('p.d.t')).toEqual({ 'a INTEGER': ['1'] });
  });

  it('does not swap back what another deploy has swapped since the plan', async () => {
    await bigquery.create('t', [A, B], "VALUES ('1', '2')");
    const t = [was('a', 'STRING', { name: 'b' }), was('b', 'STRING', { name: 'a' })];
    const stale = await plan({ t });
    await deploy({ t });
    await expect(runMigrations(bigquery.cloud, stale, () => {})).rejects.toThrow(
      'have changed since',
    );
    expect(await bigquery.contents('p.d.t')).toEqual({ 'b STRING': ['1'], 'a STRING': ['2'] });
  });
});

describe('a retype', () => {
  it('changes no table if a value of any would not survive, and shows those that may be shown', async () => {
    await bigquery.create('good', [A], "VALUES ('1')");
    await bigquery.create(
      'text',
      [A],
      "VALUES ('007'), ('007'), ('7'), (e'x\\n::error::y'), (NULL)",
    );
    await bigquery.create('big', [C], 'VALUES (9007199254740992), (9007199254740993)');
    await bigquery.create('secret', [{ ...A, policyTags: { names: [TAG] } }], "VALUES ('pin')");
    const big = [was('c', 'FLOAT', { type: 'INTEGER' })];
    await expect(deploy({ good: [AS_INTEGER], text: [AS_INTEGER], big, secret: [AS_INTEGER] }))
      .rejects.toThrowErrorMatchingInlineSnapshot(`
      [UserError: p.d.text: 3 values of the column "a" would not survive as INTEGER, such as "007", "x\\n::error::y".
      p.d.big: 1 value of the column "c" would not survive as FLOAT, such as "9007199254740993".
      p.d.secret: 1 value of the column "a" would not survive as INTEGER. The column is protected, so none is shown.
      No table was changed. A value survives if casting it back gives the same value. Mend those values with an UPDATE, or choose a type that holds them.]
    `);
    expect(bigquery.changes).toEqual([]);
  });

  it.each([
    ['a copy', A, AS_INTEGER, "'007'"],
    ['a change in place', C, was('c', 'FLOAT', { type: 'INTEGER' }), '9007199254740993'],
  ])('loses no value that is written after the proof of %s', async (_, from, to, value) => {
    await bigquery.create('t', [from], 'VALUES (1)');
    bigquery.around = async (make, what) => {
      if (what.startsWith('CREATE')) await bigquery.select(`INSERT INTO "p.d.t" VALUES (${value})`);
      return make();
    };
    await expect(deploy({ t: [to] })).rejects.toThrow(/has stopped.*would not survive/);
    const [kept] = Object.values(await bigquery.contents('p.d.t'));
    expect(kept).toEqual(['1', value.replaceAll("'", '')]);
  });

  it('keeps the description, the default and the policy tag, and the other columns as they are', async () => {
    const kept = {
      description: 'It\'s `x`"; DROP TABLE t; --\n${1}',
      policyTags: { names: [TAG] },
    };
    const table = await bigquery.create(
      't',
      [
        { ...A, ...kept },
        { ...B, newKey: 1 },
      ],
      "VALUES ('1', '2')",
    );
    await deploy({ t: [{ ...AS_INTEGER, defaultValueExpression: '7' }, B] });
    expect(table.schema.fields).toEqual([
      { ...B, newKey: 1 },
      column('a', 'INTEGER', { ...kept, defaultValueExpression: '7' }),
    ]);
  });

  it('copies no value of a tagged column into one that lacks the tag', async () => {
    await bigquery.create('t', [{ ...A, policyTags: { names: [TAG] } }], "VALUES ('1')");
    bigquery.ignoresTags = true;
    await expect(deploy({ t: [AS_INTEGER] })).rejects.toThrow('lacks the policy tag');
    expect(bigquery.changes.join()).not.toContain('UPDATE');
  });

  it('does not take masked values for the stored ones', async () => {
    await bigquery.create('t', [A], "VALUES ('1')");
    bigquery.statistics = { dataMaskingStatistics: { dataMaskingApplied: true } };
    await expect(deploy({ t: [AS_INTEGER] })).rejects.toThrow('is masked for this account');
    expect(bigquery.changes).toEqual([]);
  });

  it('copies over 4,000 partitions in parts, each with the filter that the table requires', async () => {
    const day = column('day', 'DATE');
    const rows = "SELECT n, DATE '2000-01-01' + nullif(n, 0)::INT FROM range(7200) AS _(n)";
    const timePartitioning = { type: 'DAY', field: 'day' };
    await bigquery.create('t', [A, day], rows, {
      timePartitioning,
      requirePartitionFilter: true,
      numPartitions: '7200',
    });
    await deploy({ t: [AS_INTEGER, day] });
    expect(bigquery.changes.filter((sql) => sql.startsWith('UPDATE'))).toHaveLength(3);
    expect((await bigquery.contents('p.d.t'))['a INTEGER']).toEqual(
      Array.from({ length: 7200 }, (_, n) => String(n)),
    );
  });

  it('waits before the sixth change of a table in ten seconds', async () => {
    await bigquery.create('t', [A, B], "VALUES ('1', '2')");
    const waitedAfter = [];
    vi.mocked(sleep).mockImplementationOnce(
      async () => void waitedAfter.push(bigquery.changes.slice(1).length),
    );
    await deploy({ t: [AS_INTEGER] }, [dropOf('b')]);
    expect(waitedAfter).toEqual([5]);
  });

  it('takes names as text', async () => {
    const [table, from, to] = ['t é-1', "it's <a> #1", "select 'x' -- y"];
    await bigquery.create(table, [column(from, 'STRING')], "VALUES ('1')");
    await deploy({ [table]: [was(to, 'INTEGER', { name: from, type: 'STRING' })] });
    expect(await bigquery.contents(`p.d.${table}`)).toEqual({ [`${to} INTEGER`]: ['1'] });
  });
});

describe('the plan', () => {
  it('has nothing for a table that does not exist, and changes nothing', async () => {
    await bigquery.create('t', [A, B], "VALUES ('1', '2')");
    const t = [was('x', 'STRING', { name: 'a' })];
    expect((await plan({ t, absent: t }, [dropOf('b')])).map(migrationAsText).join())
      .toMatchInlineSnapshot(`
      "p.d.t:
        1. Take a snapshot of the table that expires in 7 days (CREATE SNAPSHOT TABLE). Until then, storage for the data that changes in the table.
        2. Drop "b". Free.
           ALTER TABLE \`p.d.t\` DROP COLUMN \`b\`
        3. Rename "a" to "x". Free.
           ALTER TABLE \`p.d.t\` RENAME COLUMN \`a\` TO \`x\`
        Afterwards BigQuery cannot query the table with legacy SQL or through a wildcard, and views that use an old name fail. After a drop, its reference also rules out \`bq cp\` and BI Engine."
    `);
    expect(bigquery.changes).toEqual([]);
  });

  it.each([
    ['has no approval', [A], [dropOf('a'), dropOf('b', 'other')]],
    ['has only the placeholder for a reason', [A], [dropOf('b', 't', 'Say why this is intended.')]],
    ['is in the file again', [A, B], [dropOf('b')]],
    ['is in the file in another letter case', [A, column('B', 'STRING')], [dropOf('b')]],
    ['is the last', [C], [dropOf('a'), dropOf('b')]],
  ])('drops no column that %s', async (_, t, approvals) => {
    await bigquery.create('t', [A, B], "VALUES ('1', '2')");
    expect(await plan({ t }, approvals)).toEqual([]);
  });

  it.each([
    [{ streamingBuffer: {} }, 'streaming buffer'],
    [{ rowAccessPolicies: [{}] }, 'row access policies'],
    [{ clustering: { fields: ['a'] } }, 'clustered by it'],
    [{ clustering: { fields: ['b'] } }, 'cannot drop the column "b"'],
    [
      { tableConstraints: { foreignKeys: [{ columnReferences: [{ referencingColumn: 'a' }] }] } },
      'part of a key',
    ],
    [{ type: 'EXTERNAL' }, 'no rows of its own'],
  ])('refuses a live table with %j', async (settings, why) => {
    await bigquery.create('t', [A, B], "VALUES ('1', '2')", settings);
    await expect(plan({ t: [AS_INTEGER] }, [dropOf('b')])).rejects.toThrow(
      new RegExp(`^p.d.t: .*${why}.*\nNo table was changed.$`),
    );
  });
});

describe('a snapshot', () => {
  const snapshot = (table = 't') => takeSnapshot(bigquery.cloud, { dataset: 'd', table });

  it('expires, has the table’s tags, and says how to go back and what it lacks', async () => {
    vi.setSystemTime('2026-01-31T12:00:00Z');
    await bigquery.create('t', [A], "VALUES ('1')", {
      timePartitioning: { type: 'DAY', expirationMs: '7776000000' },
      labels: { team: 'sales' },
      resourceTags: { '1/access': "few's" },
      streamingBuffer: {},
    });
    bigquery.defaultPartitionExpirationMs = '86400000';
    const text = await snapshot().finally(() => vi.useRealTimers());
    expect(text).toMatchInlineSnapshot(`
      "The snapshot p.d.t__before_20260131_f5ef81f0 keeps the table as it is now, until 2026-02-07.
      Warning: it lacks the rows that were still in the streaming buffer.
      Warning: it took the dataset's default partition expiry, and keeps no partition older than 1 day.
      To go back, and lose what has been written since, run:
        CREATE OR REPLACE TABLE \`p.d.t\` CLONE \`p.d.t__before_20260131_f5ef81f0\`;
        ALTER TABLE \`p.d.t\` SET OPTIONS (expiration_timestamp = NULL, partition_expiration_days = 90, labels = [('team', 'sales')], tags = [('1/access', 'few\\'s')]);
      Then revert the table's file before the next deploy, which would otherwise make this change again."
    `);
    expect(bigquery.tables.get(bigquery.snapshots()[0])).toMatchObject({
      end: '2026-02-07T12:00:00.000Z',
      tags: ", tags = [('1/access', 'few\\'s')]",
    });
  });

  it('is taken once for each state of a table, under a name that BigQuery allows', async () => {
    const name = '𐐀'.repeat(256);
    const table = await bigquery.create(name, [A], "VALUES ('1')");
    await snapshot(name);
    await snapshot(name);
    table.lastModifiedTime = '2';
    await snapshot(name);
    expect(bigquery.snapshots().map((id) => Buffer.byteLength(id.slice(4)) <= 1024)).toEqual([
      true,
      true,
    ]);
    expect(await snapshot('absent')).toBeUndefined();
  });
});
