import { expect, it } from 'vitest';
import { lines, scratchPipeline } from '../rows/scratch-pipeline.test-util';

const OUT = {
  tableConstraints: { primaryKey: { columns: ['id'] } },
  fields: [
    { name: 'id', type: 'INTEGER', checks: { minimum: 1 } },
    { name: 'state', type: 'STRING', checks: { enum: ['new', 'paid'], pattern: '^[a-z]+$' } },
  ],
};
const LOW = 'Column id has 0, which breaks its check "minimum": expected at least 1.';
const LOST = 'Column state has "lost", which breaks its check "enum": expected "new" or "paid".';

it.each([
  ['replace', (rows) => rows],
  ['merge', (rows) => rows],
  ['append', (rows) => rows.map((row) => row)],
])('a line that breaks a check is an error row under %s', async (write, step) => {
  const { folder, run, query } = await scratchPipeline({
    outputs: { out: OUT },
    parameters: { rows: { type: 'csv', schema: 'd.out' } },
    files: { 'a.csv': 'id,state\n1,new\n0,paid\n2,lost\n3,\n' },
  });
  await run(({ inputs, outputs }) => step(inputs.rows).writeTo(outputs.out, { write }), {
    rows: `${folder}/a.csv`,
  });
  expect(lines(await query('SELECT * FROM d.out'))).toEqual(['1|new', '3|null']);
  expect(lines(await query('SELECT line_number, line, error FROM d.errors'))).toEqual([
    `3|0,paid|${LOW}`,
    `4|2,lost|${LOST}`,
  ]);
});

it('a pipeline’s test holds its rows to the checks too', async () => {
  const { test } = await scratchPipeline({
    inputs: { given: 'id INTEGER, state STRING' },
    outputs: { out: OUT },
  });
  const result = await test(({ inputs, outputs }) => inputs.given.writeTo(outputs.out), {
    given: [
      { id: 1, state: 'paid' },
      { id: 2, state: 'lost' },
    ],
  });
  expect(lines(result.outputs.out)).toEqual(['1|paid']);
  expect(result.errors).toMatchObject([{ error: LOST }]);
});
