import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { headrace, lacks, queryRows, scratch } from '@headrace/test-support';
import { HEADER } from './support/address-pairs';
import { addressSandbox } from './support/address-sandbox';
import { useEmulators } from './support/servers';
import { fieldsOf } from './support/warehouse';

describe.skipIf(lacks('go', 'python3'))('with the emulators', () => {
  const emulators = useEmulators();

  it('a glob in a bucket replaces the rows of BigQuery tables, and nothing else', async () => {
    const { upload, args, cwd, queryFlags, results, errors, objects, schemaOf } =
      await addressSandbox(emulators);
    await upload('in/a.csv', `${HEADER}1 Elm St;A;b;c\nbad\n`);
    await upload('in/b.csv.gz', gzipSync(`${HEADER}2 Elm St;A;b;c\n`));
    await upload('in/deeper/c.csv', HEADER);
    const schema = await schemaOf('results');
    const rows = (table: string) =>
      queryRows(cwd, `SELECT * FROM ${table} ORDER BY 1`, ...queryFlags);

    await headrace(args('in/a.csv'), { cwd });
    expect(await headrace(args('in/*.csv*'), { cwd })).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('has no file or line_number column'),
    });
    expect(await rows(results)).toMatchObject([
      { source_address: '1 elm street' },
      { source_address: '2 elm street' },
    ]);
    expect(await rows(errors)).toEqual([{ error: expect.any(String), line: 'bad' }]);

    expect((await headrace(args('in/deeper/c.csv'), { cwd })).status).toBe(0);
    expect([await rows(results), await schemaOf('results'), await objects()]).toEqual([
      [],
      schema,
      ['in.csv', 'in/a.csv', 'in/b.csv.gz', 'in/deeper/c.csv'],
    ]);
  });

  it('a missing table or object fails before any work', async () => {
    const { args, cwd, dataset } = await addressSandbox(emulators);
    expect(
      (await headrace(args('a.csv', '--cities-bq-table', `${dataset}.none`), { cwd })).stderr,
    ).toContain(`test.${dataset}.none does not exist`);
    expect((await headrace(args('a.csv'), { cwd })).stderr).toContain(
      'there is no such bucket or object',
    );
  });

  it('csv-load takes a table’s columns from BigQuery, and query gives the local forms', async () => {
    const { upload, createTable, runFlags, queryFlags, cwd } = await addressSandbox(emulators);
    const table = await createTable('t', [
      { name: 'ts', type: 'TIMESTAMP' },
      { name: 'ok', type: 'BOOLEAN' },
      { name: 'ns', type: 'INTEGER', mode: 'REPEATED' },
    ]);
    const errors = await createTable('e', fieldsOf('csv_load.errors'));
    const input = await upload('t.csv', 'ts;ok;ns\n1969-12-31 23:59:59.25;yes;[1]\nx;;\n');
    const load = () =>
      headrace(
        [
          'run',
          'csv-load',
          '--input-csv',
          input,
          '--table',
          table,
          '--errors-bq-table',
          errors,
          ...runFlags,
        ],
        { cwd },
      );
    expect([(await load()).status, (await load()).status]).toEqual([0, 0]);
    expect(await queryRows(cwd, `SELECT * FROM ${table}`, ...queryFlags)).toEqual([
      { ts: '1969-12-31T23:59:59.25Z', ok: true, ns: [1] },
    ]);
    expect(await queryRows(cwd, `SELECT line FROM ${errors}`, ...queryFlags)).toEqual([
      { line: 'x;;' },
    ]);
  });

  it('rows for more partitions than one load takes stop the run before any change', async () => {
    const { upload, createTable, runFlags, queryFlags, bucket } = await addressSandbox(emulators);
    const fields = [{ name: 'day', type: 'DATE' }];
    const table = await createTable('by_day', fields);
    const errors = await createTable('rejected', fieldsOf('csv_load.errors'));
    const cwd = scratch({
      [`schemas/tables/${table.replace('.', '/')}.json`]: JSON.stringify({
        schema: { fields },
        timePartitioning: { type: 'DAY', field: 'day' },
      }),
    });
    const days = Array.from({ length: 4001 }, (_, n) =>
      new Date(n * 86_400_000).toISOString().slice(0, 10),
    );
    await upload('days.csv', ['day', ...days].join('\n'));
    const flags = [
      '--input-csv',
      `${bucket}/days.csv`,
      '--table',
      table,
      '--errors-bq-table',
      errors,
    ];
    expect(await headrace(['run', 'csv-load', ...flags, ...runFlags], { cwd })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('at least 4,001 partitions'),
    });
    expect(await queryRows(cwd, `SELECT * FROM ${table}`, ...queryFlags)).toEqual([]);
  });
});
