import { describe, expect, it } from 'vitest';
import { writeFiles } from '@headrace/test-support';
import { columns, filledPipelines, lines, scratchPipeline } from './scratch-pipeline.test-util';

const PEOPLE = {
  fields: [
    ...columns('id INTEGER, name STRING!, city STRING, seen TIMESTAMP'),
    { name: 'plan', type: 'STRING', defaultValueExpression: "'free'" },
  ],
  timePartitioning: { type: 'DAY', field: 'seen' },
  tableConstraints: { primaryKey: { columns: ['id'] } },
};

const withAdaAndBo = filledPipelines(
  {
    outputs: { people: PEOPLE, copy: PEOPLE },
    parameters: { file: { type: 'csv' }, other: { type: 'csv' } },
    files: { first: 'id,name,city,plan\n1,Ada,Leeds,gold\n2,Bo,York,gold' },
  },
  ({ run, folder }) =>
    run(({ inputs, outputs }) => inputs.file.as(outputs.people).writeTo(outputs.people), {
      file: `${folder}/first`,
    }),
);

async function people() {
  const made = await withAdaAndBo();
  let runs = 0;
  /** Runs `steps` on new files of these contents. */
  const load = (texts: string | string[], options, steps = (rows) => rows, flags = {}) => {
    const folder = `${made.folder}/in${runs++}`;
    writeFiles(folder, Object.fromEntries([texts].flat().entries()));
    return made.run(
      ({ inputs, outputs }) =>
        steps(inputs.file.as(outputs.people)).writeTo(outputs.people, options),
      { file: `${folder}/*`, ...flags },
    );
  };
  const stored = async (sql = 'SELECT id, name, city, plan FROM d.people') =>
    lines(await made.query(sql));
  return { ...made, load, stored };
}

describe('a merge', () => {
  it('keeps, file by file, the columns that the input lacks, and gives new rows their defaults', async () => {
    const { load, stored } = await people();
    const { tables } = await load(['id,city\n1,', 'name,id\nBea,2\nCy,3'], { write: 'merge' });
    expect(await stored()).toEqual(['1|Ada|null|gold', '2|Bea|York|gold', '3|Cy|null|free']);
    expect(tables[0]).toMatchObject({
      write: 'merge',
      rows_before: 2,
      rows_updated: 2,
      rows_inserted: 1,
    });
  });

  it('keeps what a step leaves out, or what its file lacked and it did not fill', async () => {
    const { load, stored } = await people();
    const edit = (row) => (row.id === 1n ? { id: 1n, city: null } : { ...row, name: 'BO' });
    const merge = (...texts) => load(texts, { write: 'merge' }, (rows) => rows.map(edit));
    await expect(merge('id,name\n2,x')).rejects.toThrow("cannot tell that column's default");
    await merge('id,name,city\n1,x,x', 'id,name,plan\n2,x,gold');
    expect(await stored()).toEqual(['1|Ada|null|gold', '2|BO|York|gold']);
  });

  it('makes error rows of a NULL key and of a NULL that is not allowed, and adds them up', async () => {
    const { load, stored } = await people();
    await load('id,name\n,Nobody\n3,Cy', { write: 'merge' });
    const blank = ({ id, name }) => ({ id, name: id === 1n ? null : name });
    await load('id,name\n1,x\n2,Bea', { write: 'merge' }, (rows) => rows.map(blank));
    expect(await stored('SELECT line, line_number, error FROM d.errors')).toEqual([
      ',Nobody|2|Column id is empty: expected a value, because the column is part of the primary key.',
      '1,x|2|Column name is empty: expected a value, because the column is REQUIRED.',
    ]);
  });

  it.each([
    ['id,name\n1,A\n1,B', {}, /rows that differ for 1 key of d.people[^]*id "1"[^]*--latest-by/],
    ['id,name,seen\n1,A,\n1,B,', { latestBy: 'seen' }, /the same seen/],
    ['id,city\n9,Hull', {}, /lacks name, which is REQUIRED[^]*id "9"/],
    ['name\nAda', {}, /\bid\b/],
    ['id,name\n1,A', { latestBy: 'sen' }, /no such column. Did you mean "seen"/],
  ])('of %j with %j changes nothing', async (text, options, message) => {
    const { load, stored } = await people();
    await expect(load(text, { write: 'merge', ...options })).rejects.toThrow(message);
    expect(await stored()).toEqual(['1|Ada|Leeds|gold', '2|Bo|York|gold']);
  });
});

it('finds a time’s partition in UTC, from a file and from a step alike', async () => {
  const { load, stored } = await people();
  const options = { write: 'partitions' };
  const first = await load('id,name,seen\n3,Cy,2026-02-01 00:30:00+01:00', options);
  const late = (row) => ({ ...row, seen: '2026-01-30T20:00:00-05:00' });
  const second = await load('id,name\n4,Di', options, (rows) => rows.map(late));
  expect([first, second].map(({ tables }) => tables[0].partitions)).toEqual([
    ['2026-01-31'],
    ['2026-01-31'],
  ]);
  expect(await stored('SELECT id FROM d.people')).toEqual(['1', '2', '4']);
});

describe('with only new files', () => {
  const daily = { write: 'append', newFilesOnly: true };

  it('a file that a dry run or a failed run has read is still new', async () => {
    const { load, stored } = await people();
    const text = 'id,name\n3,Cy';
    expect((await load(text, daily, undefined, { dryRun: true })).dry_run).toBe(true);
    await expect(load([text, 'id,name\n1,Again'], daily)).rejects.toThrow('would repeat');
    expect((await load([text, text], daily)).skipped_files).toEqual([expect.stringMatching(/1$/)]);
    expect(await load(text, daily)).toMatchObject({
      input_records: 0,
      skipped_files: [expect.anything()],
    });
    expect(await stored('SELECT id FROM d.people')).toEqual(['1', '2', '3']);
  });

  it('the right side of a join is read whole each time', async () => {
    const { run, folder, stored } = await people();
    writeFiles(folder, {
      a: 'id,name\n7,a',
      b: 'id,name\n8,b',
      cities: 'id,name,city\n7,x,Hull\n8,x,Ely',
    });
    for (const name of ['a', 'b']) {
      await run(
        ({ inputs, outputs }) => {
          const [left, right] = [inputs.file, inputs.other].map((input) =>
            input.as(outputs.people),
          );
          const { matched } = left.select('id', 'name').join(right.select('id', 'city'), 'id');
          matched.writeTo(outputs.copy, daily);
        },
        { file: `${folder}/${name}`, other: `${folder}/cities` },
      );
    }
    expect(await stored('SELECT id, city FROM d.copy')).toEqual(['7|Hull', '8|Ely']);
  });

  it('a second write that needs every file is refused', async () => {
    const { run, folder } = await people();
    const build = ({ inputs, outputs }) => {
      const rows = inputs.file.as(outputs.people);
      rows.writeTo(outputs.people, daily);
      rows.writeTo(outputs.copy);
    };
    await expect(run(build, { file: `${folder}/first` })).rejects.toThrow('needs them all');
  });
});

it.each([
  [{ newFilesOnly: true }, 'Add --write append, partitions or merge'],
  [{ write: 'append', latestBy: 'n' }, 'needs --write merge'],
  [{ write: 'merge' }, 'needs a primary key, and d.t has none'],
  [{ write: 'partitions' }, 'd.t is not partitioned'],
  [{ write: 'append', newFilesOnly: true }, 'stem from the table inputs.source'],
])('%j is refused before any work', async (options, message) => {
  const { test } = await scratchPipeline({
    inputs: { source: 'n INTEGER' },
    outputs: { t: 'n INTEGER' },
  });
  const build = ({ inputs, outputs }) => inputs.source.writeTo(outputs.t, options);
  await expect(test(build, { source: [] })).rejects.toMatchObject({
    exitCode: 2,
    message: expect.stringContaining(message),
  });
});

it('reports the rows that an approved change deletes, and keys that were repeated before', async () => {
  const uuid = { name: 'u', type: 'STRING', defaultValueExpression: 'GENERATE_UUID()' };
  const { run, folder, query } = await scratchPipeline({
    outputs: { t: [...columns('id INTEGER'), uuid] },
    parameters: { file: { type: 'csv' } },
    files: { twice: 'id\n1\n1', once: 'id\n1' },
  });
  const load = (name, write) =>
    run(({ inputs, outputs }) => inputs.file.as(outputs.t).writeTo(outputs.t, { write }), {
      file: `${folder}/${name}`,
    });
  await load('twice', 'append');
  expect(await query('SELECT count(DISTINCT u) FROM d.t')).toEqual([[2]]);

  const table = {
    fields: [...columns('id INTEGER'), uuid],
    tableConstraints: { primaryKey: { columns: ['id'] } },
  };
  writeFiles(folder, { 'schemas/tables/d/t.json': table });
  expect((await load('once', 'merge')).warnings.join()).toContain('more than once already');

  const rangePartitioning = { field: 'id', range: { start: 0, end: 9, interval: 1 } };
  writeFiles(folder, {
    'schemas/tables/d/t.json': { ...table, rangePartitioning },
    'schemas/approvals.json': [
      { table: 'd.t', rule: 'partition-column-changed', reason: 'Cheaper.' },
    ],
  });
  const { tables, warnings } = await load('once', 'append');
  expect(tables[0]).toMatchObject({ rows_before: 2, rows_replaced: 2 });
  expect(warnings.join()).toContain('loses all its rows');
});
