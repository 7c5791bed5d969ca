// A plain in-memory model of the ways to write, and a property test that holds a warehouse to it.
import { randomUUID } from 'node:crypto';
import fc from 'fast-check';
import { expect } from 'vitest';
import { storeFor } from '../files/store-for';
import { newShard } from '../shards/shard-encoder';
import { ABSENT, shardColumns } from './merge';
import { partitionTally } from './touched-partitions';

const field = (name, type, mode = 'NULLABLE') => ({ name, type, mode });
const FIELDS = [
  field('id', 'INTEGER', 'REQUIRED'),
  field('day', 'DATE'),
  field('n', 'INTEGER'),
  field('text', 'STRING', 'REQUIRED'),
];
const NAMES = FIELDS.map(({ name }) => name);

const LAYOUTS = [
  {
    settings: { timePartitioning: { type: 'DAY', field: 'day' } },
    partitionOf: ({ day }) => day,
  },
  {
    settings: { timePartitioning: { type: 'MONTH', field: 'day' } },
    partitionOf: ({ day }) => day?.slice(0, 7),
  },
  {
    settings: { rangePartitioning: { field: 'n', start: 0, end: 5, interval: 2 } },
    partitionOf: ({ n }) => (n === null ? null : n < 0 || n >= 5 ? 'outside' : Math.floor(n / 2)),
  },
];

const row = fc.record({
  id: fc.integer({ min: 1, max: 9 }),
  day: fc.constantFrom('2026-01-30', '2026-01-31', '2026-02-01', null),
  n: fc.constantFrom(0, 1, 2, 4, 5, -1, null),
  text: fc.constantFrom('a', "it's"),
});

const step = fc.record({
  write: fc.constantFrom('merge', 'partitions', 'append', 'replace', 'merge'),
  rows: fc.array(row, { maxLength: 4 }),
  /** For a merge: what each row leaves out, and whether `n` picks among rows. */
  lacks: fc.array(fc.subarray(['day', 'n', 'text'], { maxLength: 2 }), { maxLength: 2 }),
  isByLatest: fc.boolean(),
  repeatsARow: fc.boolean(),
  fate: fc.constantFrom('commit', 'commit', 'commit', 'retry', 'dry run', 'stop'),
});

const text = (one) => JSON.stringify(NAMES.map((name) => (name in one ? one[name] : 'absent')));

/** The table after a load, or a pattern for its refusal. */
function model(stored, { write, isByLatest }, rows, { partitionOf, keyOf }) {
  if (write !== 'merge') {
    const isKept = (old) =>
      write === 'append' ||
      (write === 'partitions' && !rows.some((one) => partitionOf(one) === partitionOf(old)));
    const all = [...stored.filter(isKept), ...rows];
    return keyOf && new Set(all.map(keyOf)).size < all.length ? /would repeat/ : all;
  }
  const rank = ({ n }) => (isByLatest ? (n ?? -Infinity) : 0);
  const chosen = rows.filter((one) =>
    rows.every((other) => keyOf(other) !== keyOf(one) || rank(other) <= rank(one)),
  );
  if (new Set(chosen.map(text)).size > new Set(chosen.map(keyOf)).size) return /rows that differ/;
  const all = new Map(stored.map((old) => [keyOf(old), old]));
  for (const one of chosen)
    all.set(keyOf(one), { day: null, n: null, ...all.get(keyOf(one)), ...one });
  return [...all.values()].every((one) => one.text) ? [...all.values()] : /lacks text/;
}

function inputOf({ write, rows, lacks, repeatsARow }, key) {
  if (write !== 'merge') return rows;
  const given = rows.map((one, index) =>
    Object.fromEntries(
      Object.entries(one).filter(([name]) => key.includes(name) || !lacks[index]?.includes(name)),
    ),
  );
  return repeatsARow ? [...given, ...given.slice(0, 1)] : given;
}

/** A load as a run would make it, with a shard for each two rows. A merge's rows may leave columns out. */
export async function loadOf({ kind, cloud }, staging, table, rows, more = {}) {
  const [dataset, name] = table.id.split('.');
  const load = {
    name: { dataset, table: name },
    table,
    columns: table.fields,
    write: 'replace',
    ...more,
  };
  const maskOf = (one) => load.columns.map((column) => (column.name in one ? 0 : 1)).join('');
  const marked = rows.map((one) =>
    load.write === 'merge' && maskOf(one).includes('1')
      ? { ...one, [ABSENT.name]: maskOf(one) }
      : one,
  );
  const tally = partitionTally(table, load.columns);
  tally?.add(rows);
  const shards = [];
  for (let at = 0; at < rows.length; at += 2) {
    const shard = newShard(kind, table.id, shardColumns(load));
    shard.add(marked.slice(at, at + 2));
    shards.push(`${staging}/${randomUUID()}.${shard.extension}`);
    await storeFor(staging, cloud).write(shards.at(-1), shard.finish());
  }
  return { ...load, shards, rows: rows.length, partitions: tally?.spans() };
}

/**
 * Any sequence of loads, some of them stopped, tried again or dry, leaves what the model leaves.
 * @param create Makes an empty table of these settings, and gives it with its id.
 */
export async function holdToModel(warehouse, location, create, numRuns: number) {
  const keys = fc.constantFrom(['id'], ['id'], ['id', 'text'], undefined);
  const steps = fc.array(step, { minLength: 2, maxLength: 6 });
  const seen = new Set();
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...LAYOUTS), keys, steps, async (layout, primaryKey, all) => {
      const table = await create({ fields: FIELDS, primaryKey, ...layout.settings });
      const keyOf = primaryKey && ((one) => primaryKey.map((name) => one[name]).join());
      let stored = [];
      for (const one of all.filter(({ write }) => keyOf || write !== 'merge')) {
        const { write, fate } = one;
        const [id, rows] = [randomUUID(), inputOf(one, primaryKey)];
        const run = {
          id,
          staging: await warehouse.createStaging(id),
          isDryRun: fate === 'dry run',
        };
        const latestBy = write === 'merge' && one.isByLatest ? 'n' : undefined;
        const load = await loadOf(location, run.staging, table, rows, { write, latestBy });
        const commit = () =>
          warehouse.commit(run, [load], undefined, async () => {
            if (fate === 'stop') throw new Error('Stopped.');
          });

        const expected = model(stored, one, rows, { ...layout, keyOf });
        seen.add(expected instanceof RegExp ? expected.source : write);
        if (fate === 'stop') await expect(commit()).rejects.toThrow();
        else if (expected instanceof RegExp) await expect(commit()).rejects.toThrow(expected);
        else {
          await commit();
          if (fate === 'retry') await commit();
          if (fate !== 'dry run') stored = expected;
        }
        const found = [];
        for await (const page of warehouse.query(`SELECT ${NAMES} FROM ${table.id}`))
          found.push(...page.rows.map((values) => JSON.stringify(values)));
        expect(found.sort()).toEqual(stored.map(text).sort());
      }
    }),
    { numRuns },
  );
  return [...seen].sort();
}
