import { expect, it } from 'vitest';
import { outputChecker } from '../output/output-checker';
import { Decimal } from '../values/decimal';
import { checksJudge } from './checks-judge';

function judged(column: object, value: unknown) {
  const columns = [{ name: 'c', mode: 'NULLABLE', ...column }] as never;
  const [row] = outputChecker({ table: 't', columns, step: () => '' })([{ c: value }]);
  return checksJudge(columns)(row);
}

it.each([
  ['STRING', { enum: ['a', ''] }, ['a', ''], ['A', 'a ']],
  ['STRING', { pattern: 'b.$' }, ['abc', 'b😀'], ['bc\n', 'b']],
  ['BOOLEAN', { enum: [false] }, [false], [true]],
  ['INTEGER', { enum: [1, '2'] }, [1n, 2, '2'], [3]],
  ['INTEGER', { minimum: 0, maximum: '9007199254740992' }, [0, 2n ** 53n], [-1, 2n ** 53n + 1n]],
  ['FLOAT', { minimum: 0.1 }, [0.1, Infinity], [0.09, NaN]],
  ['FLOAT', { maximum: '1' }, [1, -Infinity], [NaN]],
  ['FLOAT', { enum: [0] }, [0, -0], [NaN]],
  ['NUMERIC', { enum: ['1.50', 2] }, ['1.5', new Decimal('2.0'), '2.00'], ['15']],
  [
    'BIGNUMERIC',
    { minimum: -0.5, maximum: 1e-7 },
    ['-0.5', new Decimal('1e-7')],
    ['-0.6', '0.00000010000000000000000000000000000001'],
  ],
  ['DATE', { minimum: '2025-01-31' }, ['2025-1-31'], ['2025-01-30']],
  ['TIME', { maximum: '10:00:00' }, ['10:00:00.000', '9:59'], ['10:00:00.000001']],
  [
    'DATETIME',
    { enum: ['2025-01-31 10:00:00.50'] },
    ['2025-01-31T10:00:00.5'],
    ['2025-01-31T10:00:00.05'],
  ],
  [
    'TIMESTAMP',
    { maximum: '2025-01-01T01:00:00+01:00' },
    [new Date('2025-01-01')],
    ['2025-01-01T00:00:00.1Z'],
  ],
])('holds %s to %j', (type, checks, good, bad) => {
  const passes = (value: unknown) => !judged({ type, checks }, value);
  expect([...good, null, undefined, ...bad].filter(passes)).toEqual([...good, null, undefined]);
});

it('names the item that breaks a rule, and counts by its column', () => {
  const fields = [
    { name: 'constructor', type: 'STRING', mode: 'REPEATED', checks: { enum: ['a', 'b'] } },
  ];
  expect(
    judged({ type: 'RECORD', mode: 'REPEATED', fields }, [{}, { constructor: ['a', 'x'] }]),
  ).toEqual({
    reason: 'c.constructor breaks enum',
    message:
      'Column c[1].constructor[1] has "x", which breaks its check "enum": expected "a" or "b".',
  });
});
