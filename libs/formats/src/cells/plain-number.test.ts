import fc from 'fast-check';
import { expect, it } from 'vitest';
import { plainDecimals, plainValue } from './plain-number';

it.each(['', '-', '.5', '5.', '-.5', '007', '+1', '1e3', '1,5', '1.2.3', '1234567890123456'])(
  'does not take %j for plain',
  (text) => expect(plainDecimals(text)).toBe(-1),
);

it('gives a plain number the very value that Number does', () => {
  fc.assert(
    fc.property(fc.stringMatching(/^-?(0|[1-9]\d{0,6})(\.\d{1,7})?$/), (text) => {
      const decimals = text.split('.')[1]?.length ?? 0;
      expect([plainDecimals(text), plainValue(text, decimals)]).toEqual([decimals, Number(text)]);
    }),
    { seed: 1, numRuns: 2000 },
  );
});
