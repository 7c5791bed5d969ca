import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { reject } from '../rows/api/reject';
import { scratchPipeline } from '../rows/scratch-pipeline.test-util';

const outputs = { t: 'id INTEGER!, on DATE, amount NUMERIC' };

it('gives an author typed rows, which keep their lines', async () => {
  const { run, query, folder } = await scratchPipeline({
    outputs,
    parameters: { events: { type: 'json', schema: 'd.t', required: true } },
    files: {
      'e.json':
        '[\n  {"id": 1, "on": "03/04/2025", "amount": "$0.1"},\n  {"id": 2, "amount": "€2"}\n]',
    },
  });
  const { warnings } = await run(
    ({ inputs, outputs }) =>
      inputs.events
        .map((row) => (row.id === 2n ? reject('two') : { ...row, amount: row.amount.plus('0.2') }))
        .writeTo(outputs.t),
    { events: `${folder}/e.json`, dateOrder: 'dmy' },
  );
  expect(await query('FROM d.t')).toEqual([[1, '2025-04-03', '0.3']]);
  expect(await query('SELECT line, line_number FROM d.errors')).toEqual([
    ['{"id": 2, "amount": "€2"}', 3],
  ]);
  expect(warnings).toEqual([expect.stringContaining('mixes currencies')]);
  expect(readFileSync(`${folder}/apps/p/src/schema.generated.ts`, 'utf8')).toMatch(
    /events: headrace.Rows<\w+>/,
  );
});

it('can be declared beside a CSV, with which it shares flags', async () => {
  const { run, query, folder } = await scratchPipeline({
    outputs,
    parameters: { a: { type: 'json', schema: 'd.t' }, b: { type: 'csv', schema: 'd.t' } },
    files: { a: '{"id": 1}', b: 'id\n2' },
  });
  const { inputs } = await run(
    ({ inputs, outputs }) => inputs.a.union(inputs.b).writeTo(outputs.t),
    {
      a: `${folder}/a`,
      b: `${folder}/b`,
      encoding: 'utf-8',
    },
  );
  expect(inputs.map(({ kind }) => kind)).toEqual(['json', 'csv']);
  expect(await query('SELECT id FROM d.t ORDER BY id')).toEqual([[1], [2]]);
});
