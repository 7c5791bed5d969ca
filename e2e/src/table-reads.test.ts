import { randomUUID } from 'node:crypto';
import { describe, expect, it } from 'vitest';
import { providerFields } from '@headrace/catalog';
import { Decimal, exportSplits, readExport } from '@headrace/formats';
import { newShard, openWarehouse, storeFor } from '@headrace/io';
import { lacks } from '@headrace/test-support';
import { sandbox } from './support/sandbox';
import { useEmulators } from './support/servers';

const field = (name, type, more = {}) => ({ name, type, mode: 'NULLABLE', ...more });
const rowOf = (fields, values) =>
  Object.fromEntries(fields.map(({ name }, at) => [name, values[at]]));

describe.skipIf(lacks('go', 'python3'))('a table in the emulator', () => {
  const emulators = useEmulators();

  /** `source` is SQL, because the emulator's loads do not take every type. */
  async function setUp(fields, source?, more = {}) {
    const { bucket, dataset, createTable } = await sandbox(emulators);
    const { storageEndpoint, bigqueryEndpoint } = emulators;
    const id = await createTable('t', providerFields(fields));
    if (source) {
      const inserted = await fetch(`${bigqueryEndpoint}/bigquery/v2/projects/test/queries`, {
        method: 'POST',
        body: JSON.stringify({ query: `INSERT INTO ${id} ${source}`, useLegacySql: false }),
      });
      expect((await inserted.json()).errors).toBeUndefined();
    }

    const cloud = { project: 'test', storageEndpoint, bigqueryEndpoint };
    const warehouse = openWarehouse({ kind: 'bigquery', cloud, tempLocation: `${bucket}/temp` });
    const run = { id: randomUUID(), staging: await warehouse.createStaging('run') };
    const warnings = [];
    const read = async (columns = fields, partitions?) => {
      const reads = [
        { name: { dataset, table: 't' }, table: { id, fields, ...more }, columns, partitions },
      ];
      await warehouse.measure(reads, (warning) => warnings.push(warning));
      const [exported] = await warehouse.export(run, reads);
      const rows = [];
      for (const split of exportSplits(exported.files, 100_000))
        for await (const batch of readExport(split, columns, id, 'bigquery')) rows.push(...batch);
      expect(exported.rows).toBe(rows.length);
      return rows;
    };
    const commit = async (rows) => {
      const shard = newShard('bigquery', id, fields);
      shard.add(rows);
      const path = `${run.staging}/shard.jsonl`;
      await storeFor(path, cloud).write(path, shard.finish());
      const target = { name: { dataset, table: 't' }, table: { id, fields }, write: 'replace' };
      await warehouse.commit(run, [
        { ...target, columns: fields, shards: [path], rows: rows.length },
      ]);
    };
    return { read, commit, warnings };
  }

  const SAMPLES = [
    [field('s', 'STRING'), "'a\\n\"é'", 'a\n"é'],
    [field('__proto__', 'INTEGER'), '9223372036854775807', 2n ** 63n - 1n],
    [field('constructor', 'FLOAT'), "CAST('nan' AS FLOAT64)", NaN],
    [field('f', 'FLOAT'), "CAST('0.30000000000000004' AS FLOAT64)", 0.1 + 0.2],
    [field('b', 'BOOLEAN'), 'FALSE', false],
    [field('y', 'BYTES'), "FROM_BASE64('AP8=')", 'AP8='],
    [
      field('n', 'NUMERIC'),
      "'12345678901234567890.000000001'",
      new Decimal('12345678901234567890.000000001'),
    ],
    [field('d', 'DATE'), "DATE '0001-01-01'", '0001-01-01'],
    [field('t', 'TIME'), "TIME '07:08:09.500'", '07:08:09.5'],
    [field('dt', 'DATETIME'), "DATETIME '9999-12-31 23:59:59'", '9999-12-31T23:59:59'],
    [
      field('ts', 'TIMESTAMP'),
      "TIMESTAMP '2026-01-31 01:00:00.25+01'",
      '2026-01-31T00:00:00.250000Z',
    ],
    [field('j', 'JSON'), `JSON '{"a":12345678901234567890}'`, '{"a":12345678901234567890}'],
    [field('nothing', 'JSON'), "JSON 'null'", 'null'],
    [
      field('r', 'RANGE', { rangeElementType: 'DATE' }),
      "RANGE(DATE '2026-01-01', DATE '2026-02-01')",
      { start: '2026-01-01', end: '2026-02-01' },
    ],
  ];
  const [FIELDS, SQL, VALUES] = [0, 1, 2].map((part) => SAMPLES.map((sample) => sample[part]));

  it('gives each type the form that it has locally', async () => {
    const fields = [...FIELDS, field('a b', 'STRING')];
    const { read } = await setUp(fields, `VALUES (${SQL}, 'x'), (${fields.map(() => 'NULL')})`);
    expect(await read()).toEqual([
      rowOf(fields, [...VALUES, 'x']),
      rowOf(
        fields,
        fields.map(() => null),
      ),
    ]);
  });

  it('gives back what was committed', async () => {
    const fields = FIELDS.filter(({ type }) => type !== 'BYTES');
    const all = rowOf(FIELDS, VALUES);
    const row = rowOf(
      fields,
      fields.map(({ name }) => (name === 'nothing' ? null : all[name])),
    );
    const { read, commit } = await setUp(fields);
    await commit([{ ...row, n: String(row.n) }]);
    expect(await read()).toEqual([row]);
  });

  it('gives lists and records', async () => {
    const list = field('list', 'INTEGER', { mode: 'REPEATED' });
    const fields = [
      list,
      field('one', 'RECORD', { fields: FIELDS }),
      field('many', 'RECORD', { mode: 'REPEATED', fields: [list, field('y', 'BYTES')] }),
    ];
    const one = `STRUCT(${FIELDS.map(({ name }, at) => `${SQL[at]} AS ${name}`)})`;
    const many =
      "[STRUCT([2, 1] AS list, FROM_BASE64('AP8=') AS y), STRUCT([5] AS list, NULL AS y)]";
    const { read } = await setUp(fields, `VALUES ([3, 1, 2], ${one}, ${many}), (NULL, NULL, NULL)`);
    expect(await read()).toEqual([
      {
        list: [3n, 1n, 2n],
        one: rowOf(FIELDS, VALUES),
        many: [
          { list: [2n, 1n], y: 'AP8=' },
          { list: [5n], y: null },
        ],
      },
      { list: [], one: null, many: [] },
    ]);
  });

  it('gives some partitions, and columns as the file has them', async () => {
    const { read, warnings } = await setUp(
      [field('ID', 'INTEGER'), field('at', 'TIMESTAMP')],
      "VALUES (1, '2026-01-31 23:59:59.999999+00'), (2, '2026-02-01 00:00:00+00'), (3, NULL)",
      { timePartitioning: { type: 'DAY', field: 'at' } },
    );
    const columns = [field('id', 'INTEGER'), field('tags', 'STRING', { mode: 'REPEATED' })];
    expect(await read(columns, { from: '2026', to: '2026-01-31' })).toEqual([{ id: 1n, tags: [] }]);
    expect(warnings).toEqual([expect.stringContaining('has no column tags')]);
    expect(await read(columns, { from: '2027', to: '2027' })).toEqual([]);
    await expect(read([field('at', 'TIMESTAMP', { mode: 'REQUIRED' })])).rejects.toThrow(
      '.t.at is REQUIRED, but a row has NULL',
    );
  });

  it('gives every row of many pages once', async () => {
    const { read } = await setUp(
      [field('n', 'INTEGER')],
      'SELECT n FROM UNNEST(GENERATE_ARRAY(1, 25000)) AS n',
    );
    const numbers = (await read()).map(({ n }) => Number(n)).sort((a, b) => a - b);
    expect(numbers).toEqual(Array.from({ length: 25_000 }, (_, index) => index + 1));
  });
});
