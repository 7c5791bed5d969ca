import { expect, it } from 'vitest';
import { progressLine } from './progress-bar';
import { QUERY_FORMATS } from './query-formats';
import { formatSummary } from './summary';

async function format(name: keyof typeof QUERY_FORMATS, rows: unknown[][]) {
  async function* pages() {
    yield { columns: ['a', 'b'], rows: [] };
    for (const row of rows) yield { columns: ['a', 'b'], rows: [row] };
  }
  let text = '';
  for await (const part of QUERY_FORMATS[name](pages())) text += part;
  return text;
}

it('writes JSON whose floats round-trip', async () => {
  expect(
    JSON.parse(
      await format('json', [
        [0.1 + 0.2, null],
        ['x', [1]],
      ]),
    ),
  ).toEqual([
    { a: 0.1 + 0.2, b: null },
    { a: 'x', b: [1] },
  ]);
  expect(await format('json', [])).toBe('[]\n');
});

it('writes CSV in which text stays text', async () => {
  expect(
    await format('csv', [
      ['=1+1', -1],
      ['a,"b"\n', ''],
      [null, '-1.50'],
    ]),
  ).toBe(`a,b\n'=1+1,-1\n"a,""b""\n",""\n,-1.50\n`);
});

it('aligns a table by the width on screen', async () => {
  expect(
    await format('table', [
      ['京都', null],
      ['\n', 1],
    ]),
  ).toBe('a     b\n----  ----\n京都  NULL\n\\n    1\n(2 rows)\n');
});

it('shows the rate and the time left', () => {
  const progress = {
    stage: 'Joining',
    share: 0.25,
    seconds: 30,
    counters: { input_records: 60_000 },
  };
  expect([79, 39].map((width) => progressLine(progress, width))).toEqual([
    'Joining ██████░░░░░░░░░░░░░░░░░░ 25%  1 min 30 s left  60,000 rows read',
    'Joining ███░░░░░░░ 25%  1 min 30 s left',
  ]);
  expect(progressLine({ ...progress, stage: 'Committing', share: 0 }, 39)).toBe('Committing...');
});

it('sums a run up, with a next query that is safe to paste', () => {
  const report = {
    input_records: 1001,
    correct_records: 1000,
    wrong_records: 1,
    tables: [{ table: 'd.t', rows: 1000 }],
    rejections: [{ reason: 'too few fields', rows: 1 }],
    histograms: { score: [0, 1, 999] },
    dialects: [{ dialect: 'UTF-8', files: 2 }],
    warnings: [],
  };
  expect(formatSummary(report, 1.26, { warehouse: "$it's.db" }))
    .toBe(`Read 1,001 rows in 1.3 s: 1,000 correct, 1 rejected.

Input
  2 files  UTF-8

Written
  d.t  1,000 rows

Commonest reasons for rejection
  too few fields  1 row

Scores
  score  0 ·▁█ 1

Next
  npx headrace query "SELECT * FROM d.t LIMIT 10" --warehouse '$it'\\''s.db'`);
});

it.each(['bigquery', 'BigQuery'])(
  'quotes the next query’s table for --warehouse %s',
  (warehouse) => {
    const report = {
      input_records: 0,
      correct_records: 0,
      wrong_records: 0,
      tables: [{ table: 'd.my-table', rows: 0 }],
      rejections: [],
      dialects: [],
    };
    expect(formatSummary(report, 1, { warehouse }).split('\n').at(-1)).toBe(
      `  npx headrace query 'SELECT * FROM d.\`my-table\` LIMIT 10' --warehouse ${warehouse}`,
    );
  },
);

it('refuses to print several columns raw', () =>
  expect(format('raw', [])).rejects.toThrow('takes one column, but the query has 2'));
