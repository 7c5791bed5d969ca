import { readdirSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { writeFiles } from '@headrace/test-support';
import { count } from '../api/aggregates';
import { reject } from '../api/reject';
import { columns, ERRORS, filledPipelines, lines } from '../scratch-pipeline.test-util';

const FIELDS = columns('k STRING!, day DATE, amount NUMERIC');
const BY_DAY = { schema: { fields: FIELDS }, timePartitioning: { type: 'DAY', field: 'day' } };
const CSV = 'k,day,amount\na,2026-01-30,1.50\nb,2026-01-31,2\nc,2026-02-01,\n';

/** The table d.t is both the input `from` and the output `t`, and starts with the rows of `CSV`. */
const pipelinesWith = (more) =>
  filledPipelines(
    {
      outputs: { t: BY_DAY, out: BY_DAY },
      parameters: {
        from: { type: 'table', role: 'input', default: 'd.t' },
        csv: { type: 'csv', schema: 'd.t' },
        words: { type: 'file' },
      },
      files: { 'first.csv': CSV },
      ...more,
    },
    ({ run, folder }) =>
      run(({ inputs, outputs }) => inputs.csv.writeTo(outputs.t), { csv: `${folder}/first.csv` }),
  );
const usual = pipelinesWith({});

async function setUp(more?) {
  const box = await (more ? pipelinesWith(more) : usual)();
  const csv = (text: string) => (
    writeFiles(box.folder, { 'in.csv': text }),
    `${box.folder}/in.csv`
  );
  return { ...box, csv };
}

it('reads some partitions and columns of a table, and counts what it read', async () => {
  const { run, query, test } = await setUp();
  const build = ({ inputs, outputs }) =>
    inputs.from.partitions('2026-01-31', '2026-02').select('k').writeTo(outputs.out);
  expect(await run(build)).toMatchObject({
    input_records: 2,
    inputs: [{ input: 'd.t', kind: 'table', rows: 2 }],
    warnings: ['No step writes d.t, so it stays as it is.'],
  });
  expect(await query('FROM d.out ORDER BY k')).toEqual([
    ['b', null, null],
    ['c', null, null],
  ]);
  const from = [{ k: 'a', day: '2026-01-30' }, { k: 'b', day: '2026-02-28' }, { k: 'c' }];
  expect(lines((await test(build, { from })).outputs.out)).toEqual(['b|null|null']);
});

it('rewrites the table that it reads, with a side file', async () => {
  const { run, query, csv, folder } = await setUp();
  await run(
    ({ inputs, outputs }) =>
      inputs.from.filter(({ k }) => inputs.words.text.includes(k)).writeTo(outputs.t),
    { words: csv('\ufeffa c') },
  );
  expect(await query('SELECT k, amount FROM d.t ORDER BY k')).toEqual([
    ['a', '1.5'],
    ['c', null],
  ]);
  expect(readdirSync(`${folder}/w.duckdb.staging`)).toEqual([]);
});

it('commits when the input is empty', async () => {
  const { run, query, csv } = await setUp();
  const copy = ({ inputs, outputs }) => inputs.from.distinct().writeTo(outputs.out);
  const copyAndEmpty = (context) => (copy(context), context.inputs.csv.writeTo(context.outputs.t));
  expect((await run(copyAndEmpty, { csv: csv('k,day,amount\n') })).tables).toMatchObject([
    { table: 'd.t', rows: 0 },
    { table: 'd.out', rows: 3 },
    {},
  ]);
  expect(await run(copy)).toMatchObject({ input_records: 0, inputs: [{ rows: 0 }] });
  expect(await query('FROM d.out UNION ALL FROM d.t')).toEqual([]);
});

describe('rejected rows', () => {
  const TEXT = 'k,day,amount\na,,x\nb,,-1\nnew,,1\nc,,1\na,,2\n';
  const steps =
    (sized) =>
    ({ inputs, outputs }) => {
      const checked = inputs.csv.map((row) =>
        row.amount.lt(0) ? reject('negative', `${row.amount}!`) : row,
      );
      const { matched, unmatched } = checked.join(sized(inputs.from.select('k')), 'k');
      unmatched.reject('unknown', ({ k }) => `No ${k}.`);
      const groups = matched.groupBy('k').aggregate({ n: count() });
      groups.flatMap(({ k }) => (k === 'c' ? reject('late') : [{ k }])).writeTo(outputs.out);
    };

  it.each([(rows) => rows, (rows) => rows.flatMap((row) => [row])])(
    'reach the table and the counts from any step, with their line: %#',
    async (sized) => {
      const { run, query, csv } = await setUp();
      const file = csv(TEXT);
      expect(await run(steps(sized), { csv: file })).toMatchObject({
        input_records: 8,
        correct_records: 4,
        wrong_records: 4,
        rejections: ['invalid amount', 'late', 'negative', 'unknown'].map((reason) => ({
          reason,
          rows: 1,
        })),
      });
      expect(await query('FROM d.errors ORDER BY line_number')).toEqual([
        [expect.stringContaining('amount'), 'a,,x', file, 2],
        ['-1!', 'b,,-1', file, 3],
        ['No new.', 'new,,1', file, 4],
        ['late', '{"k":"c","n":1}', file, null],
      ]);
    },
  );

  it('are held against the input that they stem from', async () => {
    const { run, csv } = await setUp();
    const build = steps((rows) => rows);
    await expect(run(build, { csv: csv(TEXT), maxRejected: 79 })).rejects.toThrow(
      /^4 of 5 rows of \S+in.csv were rejected \(80%\)/,
    );
    await expect(run(build, { csv: csv('k,amount\nnew,1\n') })).rejects.toThrow(
      /^Every row of \S+in.csv was/,
    );
  });

  it('may outnumber the rows that were read', async () => {
    const { run } = await setUp();
    const report = await run(({ inputs, outputs }) =>
      inputs.from.flatMap((row) => [row, reject('one'), reject('two')]).writeTo(outputs.out),
    );
    expect(report).toMatchObject({ input_records: 3, correct_records: 0, wrong_records: 6 });
  });

  it('stop a pipeline that has no table for them', async () => {
    const { run } = await setUp({ errors: null });
    await expect(
      run(({ inputs, outputs }) => inputs.from.map(() => reject('no')).writeTo(outputs.out)),
    ).rejects.toThrow('A row of d.t was rejected (no), but p has no table for errors.');
  });
});

describe('where', () => {
  const build =
    (day) =>
    ({ inputs, outputs, writeErrors }) => {
      inputs.from
        .partitions(day)
        .flatMap((row) => [{ ...row, k: day ? 'again' : row.k }, reject(day ?? 'all')])
        .writeTo(outputs.out, { where: { day } });
      writeErrors({ where: { day } });
    };

  it('replaces one value’s rows and errors, and leaves the others', async () => {
    const { run, query } = await setUp({ errors: [...ERRORS, ...columns('day DATE')] });
    await run(build(undefined));
    await run(build('2026-01-31'));
    expect(
      await query('SELECT k, error FROM d.out FULL JOIN d.errors USING (day) ORDER BY day'),
    ).toEqual([
      ['a', 'all'],
      ['again', '2026-01-31'],
      ['c', 'all'],
    ]);
  });

  it.each([
    [
      { day: '2026-01-30' },
      /wrote "2026-01-31" to d.out.day, but the write is limited to "2026-01-30"/,
    ],
    [{ day: '2026-02-30' }, /wrote "2026-02-30" to d.out.day/],
    [{ amount: '2' }, /no STRING or DATE column/],
    [{ k: 'a', day: '2026-01-30' }, /takes one column/],
  ])('refuses %j', async (where, message) => {
    const { run } = await setUp();
    await expect(
      run(({ inputs, outputs }) => inputs.from.writeTo(outputs.out, { where })),
    ).rejects.toThrow(message);
  });
});

it('adds up two writes to one table, unless they disagree on how', async () => {
  const { run, query } = await setUp();
  const twice =
    (first, second) =>
    ({ inputs, outputs }) => {
      for (const write of [first, second]) inputs.from.writeTo(outputs.out, { write });
    };
  await run(twice());
  await run(twice('append', 'append'));
  await expect(run(twice('append'))).rejects.toThrow('write d.out in different ways');
  await expect(run(() => undefined)).rejects.toThrow('p writes no table');
  expect(await query('SELECT count(*) FROM d.out')).toEqual([[12]]);
});

it.each([
  ['k STRING, day DATE, amount NUMERIC', 'its column k is no longer REQUIRED'],
  ['k STRING!, day DATE, amount FLOAT', 'its column amount is FLOAT, not NUMERIC'],
  ['k STRING!, day DATE', 'it has no column amount'],
])('refuses to read %s with older types', async (fields, message) => {
  const { run, folder } = await setUp();
  writeFiles(folder, { 'schemas/tables/d/other.json': columns(fields) });
  await expect(
    run(({ inputs, outputs }) => inputs.from.writeTo(outputs.out), { from: 'd.other' }),
  ).rejects.toThrow(message);
});
