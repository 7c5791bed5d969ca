import { expect, it } from 'vitest';
import { BATCH_ROWS, Batches } from './batches';
import { Rejected } from './rejected';

it('sorts rows from errors, and gives each only once', () => {
  const batches = new Batches('f.csv', true);
  batches.add({ line: 2, text: 'a' }, ['a']);
  batches.add({ line: 3, text: 'b', isSuspect: true }, new Rejected('odd', 'It is odd.'));
  expect([batches.take(), batches.take()]).toEqual([
    [
      {
        records: [['a']],
        sources: [{ file: 'f.csv', line: 2, text: 'a' }],
        errors: [
          { reason: 'odd', row: { error: 'It is odd.', line: 'b', file: 'f.csv', line_number: 3 } },
        ],
        suspect: { file: 'f.csv', line: 3 },
      },
    ],
    [],
  ]);
});

it.each([
  [63, 10, { isThin: true, isFull: false }],
  [64, 10, { isThin: false, isFull: false }],
  [1, 250_000, { isThin: false, isFull: false }],
  [BATCH_ROWS, 10, { isThin: false, isFull: true }],
])('judges %i rows of %i characters', (rows, length, expected) => {
  const batches = new Batches('f.csv');
  for (let line = 1; line <= rows; line++) batches.add({ line, text: 'x'.repeat(length) }, []);
  expect({ isThin: batches.isThin, isFull: batches.isFull }).toEqual(expected);
});
