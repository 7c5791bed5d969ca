// The analyser judges the statements that Headrace itself sends to BigQuery, against the tables' types.
import { describe, expect, it } from 'vitest';
import {
  copyInParts,
  HISTORY_TABLES,
  migrationObstacles,
  migrationSteps,
  partitionStartsSql,
} from '@headrace/catalog';
import { auditTables, partitionTally } from '@headrace/io';
import { scratch } from '@headrace/test-support';
import { listeningBigQuery } from './listening-bigquery.test-util';
import { faultsIn } from './statements.test-util';

const field = (name, type, more = {}) => ({ name, type, mode: 'NULLABLE', ...more });
const KEY_TYPES = 'STRING BYTES INTEGER NUMERIC BIGNUMERIC BOOLEAN DATE DATETIME TIMESTAMP'.split(
  ' ',
);
const PLAIN_TYPES = [...KEY_TYPES, 'TIME', 'FLOAT'];
const PLAIN = PLAIN_TYPES.map((type) => field(type.toLowerCase(), type));
const ODD = [
  field('json', 'JSON'),
  field('place', 'GEOGRAPHY'),
  field('span', 'RANGE', { rangeElementType: 'TIMESTAMP' }),
  field('select', 'STRING'),
  field('größe in m', 'NUMERIC'),
];
const listOf = (each) => ({ ...each, name: `all_${each.name}`, mode: 'REPEATED' });
const RECORD = field('record', 'RECORD', { fields: [...PLAIN, ...ODD, listOf(PLAIN[0])] });
const ID = field('id', 'INTEGER', { mode: 'REQUIRED' });
const FIELDS = [ID, ...[...PLAIN, ...ODD, RECORD].flatMap((each) => [each, listOf(each)])];

/** What the layouts and the loads below name. The analyser's time grows with a table's width. */
const FEW = [ID, ...PLAIN.filter(({ type }) => /^(STRING|INTEGER|DATE|TIMESTAMP)/.test(type))];

const byTime = (type, name?) => ({ timePartitioning: { type, field: name } });
const LAYOUTS = {
  'no partitions': {},
  days: byTime('DAY', 'date'),
  months: byTime('MONTH', 'datetime'),
  hours: byTime('HOUR', 'timestamp'),
  ranges: { rangePartitioning: { field: 'integer', start: -10, end: 100, interval: 10 } },
  'days of ingestion': byTime('DAY'),
};
const tableOf = (layout, more = {}) => ({
  id: 'd.t',
  fields: FIELDS,
  ...layout,
  ...(Object.keys(layout).length && { requirePartitionFilter: true }),
  ...more,
});
const NAME = { dataset: 'd', table: 't' };
const ROW = { date: '2026-01-31', datetime: '2026-01-31 10:00:00', integer: 5 };
const RUN = { id: 'run', pipeline: 'p', started: '2026-01-01T00:00:00Z', inputs: [], tables: [] };

function loadOf(table, more) {
  const tally = partitionTally(table, table.fields);
  tally?.add([{ ...ROW, timestamp: ROW.datetime }, {}]);
  const files = [{ digest: 'x', name: "it's.csv", version: '' }];
  const partitions = tally?.spans();
  return {
    name: NAME,
    table,
    columns: table.fields,
    shards: ['gs://b/1'],
    rows: 1,
    files,
    partitions,
    ...more,
  };
}

async function committed(table, loads) {
  const bigQuery = await listeningBigQuery([table, ...HISTORY_TABLES]);
  for (const [at, more] of loads.entries()) {
    const run = { id: `run${at}`, staging: scratch() };
    await bigQuery.warehouse.commit(run, [loadOf(table, more)], undefined, async () => RUN);
  }
  return bigQuery;
}

describe.each(Object.entries(LAYOUTS))('a table with %s', (_, layout) => {
  const column = layout.timePartitioning?.field ?? layout.rangePartitioning?.field;
  // A layout bears only on its own column, so one of them has the columns of every type.
  const fields = layout === LAYOUTS.days ? FIELDS : FEW;

  it('is merged into, appended to and replaced', async () => {
    const { tables, statements } = await committed(
      tableOf(layout, { fields, primaryKey: ['id'] }),
      [
        { write: 'merge', latestBy: 'timestamp', newFilesOnly: true },
        { write: 'append' },
        { write: 'replace', scope: { column: 'string', value: "it's\n\\" } },
        ...(column ? [{ write: 'partitions' }] : []),
      ],
    );
    expect(statements.map((sql) => sql.split(' ')[0])).toEqual(
      expect.arrayContaining(['MERGE', 'INSERT', 'DELETE', 'UPDATE', 'SELECT']),
    );
    expect(await faultsIn(statements, tables)).toEqual([]);
  });

  it('is read, whole and by partition', async () => {
    const table = tableOf(layout, { fields });
    const { warehouse, tables, statements } = await listeningBigQuery([table]);
    const day = { DAY: '2026-01-31', MONTH: '2026-01', HOUR: '2026-01-31' }[
      layout.timePartitioning?.type
    ];
    const bound = day ?? (column && '10');
    const read = { name: NAME, table, columns: fields.slice(1) };
    await warehouse.measure([
      read,
      ...(bound ? [{ ...read, partitions: { from: bound, to: bound } }] : []),
    ]);
    expect(statements).toHaveLength(bound ? 2 : 1);
    expect(await faultsIn(statements, tables)).toEqual([]);
  });

  it('has a column copied, in one statement and in parts', async () => {
    const start = layout.rangePartitioning ? '5' : column === 'date' ? ROW.date : ROW.datetime;
    const inParts = (table, { moves }) =>
      moves && table.requirePartitionFilter
        ? [partitionStartsSql(table), ...copyInParts(table, moves, Array(7001).fill(start))]
        : [];
    const { tables, statements } = migrations(
      [[[field('a', 'INTEGER')], [field('a', 'STRING', { was: [{ type: 'INTEGER' }] })]]],
      tableOf(layout, { fields }),
      inParts,
    );
    expect(statements.filter((sql) => sql.startsWith('UPDATE'))).toHaveLength(
      Object.keys(layout).length ? 4 : 1,
    );
    expect(await faultsIn(statements, tables)).toEqual([]);
  });
});

it('merges on a key of every type, the partitioning column among them', async () => {
  const primaryKey = KEY_TYPES.map((type) => type.toLowerCase());
  const { tables, statements } = await committed(
    tableOf(LAYOUTS.days, { fields: PLAIN, primaryKey }),
    [{ write: 'merge' }],
  );
  expect(await faultsIn(statements, tables)).toEqual([]);
});

it('audits every kind of rule, at any depth', async () => {
  const bounds = { minimum: 1, maximum: 2, enum: [1, 2] };
  const moment = (value) => ({ minimum: value, maximum: value, enum: [value] });
  const CHECKS = {
    STRING: { enum: ["it's\n"], pattern: '^\\d+$' },
    BYTES: { enum: ['AQ=='] },
    BOOLEAN: { enum: [true] },
    DATE: moment(ROW.date),
    DATETIME: moment(ROW.datetime),
    TIMESTAMP: moment(ROW.datetime),
    TIME: moment('10:00:00'),
    ...{ INTEGER: bounds, FLOAT: bounds, NUMERIC: bounds, BIGNUMERIC: bounds },
  };
  const checked = (each) => ({
    ...each,
    checks: CHECKS[each.type],
    fields: each.fields?.map(checked),
  });
  const primaryKey = KEY_TYPES.map((type) => type.toLowerCase());
  const table = tableOf(LAYOUTS.days, {
    fields: FIELDS.map(checked),
    primaryKey,
    foreignKeys: [
      { table: 'd.parent', columns: primaryKey.map((name) => ({ from: name, to: name })) },
    ],
  });
  const parent = tableOf(LAYOUTS['days of ingestion'], {
    id: 'd.parent',
    fields: PLAIN,
    primaryKey,
  });
  const { cloud, tables, statements } = await listeningBigQuery([table, parent]);
  const options = { areNamed: false, fileOf: () => parent, maxBytesBilled: 1 };
  await auditTables({ kind: 'bigquery', cloud }, [{ name: NAME, table }], options);
  expect(statements).toEqual([expect.stringMatching(/REGEXP_CONTAINS[^]*d\.parent/)]);
  expect(await faultsIn(statements, tables)).toEqual([]);
});

function columnsAfter(fields, { kind, sql, fields: added }) {
  if (kind === 'add') return [...fields, ...added];
  if (kind === 'drop') return fields.filter(({ name }) => !sql.includes(`\`${name}\``));
  return [...(sql ?? '').matchAll(/RENAME COLUMN `(\w+)` TO `(\w+)`/g)].reduce(
    (all, [, from, name]) => all.map((each) => (each.name === from ? { ...each, name } : each)),
    fields,
  );
}

/** The statements of each change of columns. Each gets a table of its own, as the steps before it left that. */
function migrations(changes, rest = { id: 'd.t', fields: [ID] }, more = () => []) {
  const [tables, statements] = [[], []];
  for (const change of changes) {
    const [stored, wanted] = change.map((own) => ({ ...rest, fields: [...rest.fields, ...own] }));
    if (migrationObstacles(stored, wanted, []).length) continue;
    let { fields } = stored;
    for (const step of migrationSteps(stored, wanted)) {
      const id = `d.t${tables.length}`;
      const own = [step.sql ?? [], more(stored, step)].flat();
      statements.push(...own.map((sql) => sql.replace('`d.t`', `\`${id}\``)));
      if (own.length) tables.push({ ...stored, id, fields });
      fields = columnsAfter(fields, step);
    }
  }
  return { tables, statements };
}

it('migrates between every two types that a column may', async () => {
  const targets = [
    ...PLAIN_TYPES.map((type) => ({ type })),
    { type: 'NUMERIC', precision: 21, scale: 2 },
    { type: 'BIGNUMERIC', precision: 3, scale: 3 },
    { type: 'STRING', maxLength: 5 },
  ];
  const changes = ['NULLABLE', 'REPEATED'].flatMap((mode) =>
    PLAIN_TYPES.flatMap((type) =>
      targets
        .filter((to) => to.type !== type)
        .map((to) => [
          [field('a', type, { mode })],
          [field('a', type, { ...to, mode, was: [{ type }] })],
        ]),
    ),
  );
  const { tables, statements } = migrations(changes);
  const typed = statements.filter((sql) => !/(RENAME|DROP) COLUMN/.test(sql));
  expect(typed.length).toBeGreaterThan(200);
  expect(await faultsIn(typed, tables)).toEqual([]);
});

it('renames a column, to another letter case too, and swaps two', async () => {
  const text = (name, old?) => field(name, 'STRING', old && { was: [{ name: old }] });
  const { tables, statements } = migrations([
    [[text('a')], [text('b', 'a')]],
    [[text('a')], [text('A', 'a')]],
    [
      [text('a'), text('b')],
      [text('b', 'a'), text('c', 'b')],
    ],
    [
      [text('a'), text('b')],
      [text('b', 'a'), text('a', 'b')],
    ],
  ]);
  expect(statements.length).toBeGreaterThan(3);
  expect(await faultsIn(statements, tables)).toEqual([]);
});

it('faults those same statements against a table of other types, or without a column', async () => {
  const { tables, statements } = await committed(
    tableOf({}, { fields: [ID, ...ODD], primaryKey: ['id'] }),
    [{ write: 'merge' }],
  );
  const merge = statements.filter((sql) => sql.startsWith('MERGE'));
  const changed = (change) =>
    tables.map((table) =>
      table.id === 'd.t' ? { ...table, fields: table.fields.flatMap(change) } : table,
    );
  const retyped = changed((each) => (each.name === 'id' ? { ...each, type: 'STRING' } : each));
  expect(await faultsIn(merge, retyped)).toEqual([
    expect.stringContaining('No matching signature for operator ='),
  ]);
  expect(
    await faultsIn(
      merge,
      changed((each) => (each.name === 'place' ? [] : each)),
    ),
  ).toEqual([expect.stringContaining('place')]);
});
