import fc from 'fast-check';
import { expect, it } from 'vitest';
import { jaroWinkler } from './jaro-winkler';
import { sorensen } from './sorensen';

// The values of Python's textdistance 4.6.3. Where it raises for want of trigrams, Sorensen is 0.
it.each([
  ['', '', 1, 1],
  ['', 'abc', 0, 0],
  ['ab', 'ab', 1, 1],
  ['ny', 'la', 0, 0],
  ['ab', 'ba', 0, 0],
  ['ab', 'abc', 0, 0.9111111111111111],
  ['abc', 'ABC', 0, 0],
  ['aaaa', 'aaa', 0.6666666666666666, 0.9416666666666667],
  ['abcdef', 'bcadef', 0.25, 0.9444444444444445],
  ['abcdef', 'abcxyz', 0.25, 0.6666666666666666],
  ['martha', 'marhta', 0.25, 0.9611111111111111],
  ['dixon', 'dicksonx', 0, 0.8133333333333332],
  ['😀ab', '😀ac', 0, 0.8222222222222222],
  ['caf\u00e9', 'cafe\u0301', 0.4, 0.8483333333333334],
  ['city 1', 'city 2', 0.75, 0.9333333333333333],
  ['new york', 'new york city', 0.7058823529411765, 0.9230769230769231],
])('scores %j against %j', (a, b, trigrams, jaro) => {
  expect([sorensen(a, b), jaroWinkler(a, b)]).toEqual([trigrams, jaro]);
});

it('boosts a Jaro value that only rounding puts above 0.7', () => {
  expect(jaroWinkler('129 e. fremont st.', '1510 e. flamingo rd.')).toBeCloseTo(0.73, 12);
});

function plainSorensen(a: string, b: string) {
  if (a === b) return 1;
  const trigrams = ([...text]: string) =>
    text.slice(2).map((_, at) => JSON.stringify(text.slice(at, at + 3)));
  const [left, right] = [trigrams(a), trigrams(b)];
  const total = left.length + right.length;
  const shared = left.filter(
    (gram) => right.includes(gram) && right.splice(right.indexOf(gram), 1),
  );
  return total && (2 * shared.length) / total;
}

function plainJaroWinkler(first: string, second: string) {
  if (first === second) return 1;
  const [a, b] = [[...first], [...second]];
  const reach = Math.max(0, Math.floor(Math.max(a.length, b.length) / 2) - 1);
  const taken = new Set();
  const fromA = a.filter((character, i) => {
    const j = b.findIndex(
      (other, at) => other === character && Math.abs(i - at) <= reach && !taken.has(at),
    );
    return j >= 0 && taken.add(j);
  });
  const m = fromA.length;
  if (m === 0) return 0;
  const t = Math.floor(
    b.filter((_, j) => taken.has(j)).filter((character, k) => character !== fromA[k]).length / 2,
  );
  const jaro = (m / a.length + m / b.length + (m - t) / m) / 3;
  const prefix = [0, 1, 2, 3, 4].findIndex((at) => at === 4 || a[at] !== b[at]);
  return jaro > 0.7 ? jaro + prefix * 0.1 * (1 - jaro) : jaro;
}

// A small alphabet from anywhere in Unicode, so that the two strings have something in common.
const pairs = fc
  .array(
    fc.integer({ min: 0, max: 0x10ffff }).map((code) => String.fromCodePoint(code)),
    { minLength: 1, maxLength: 6 },
  )
  .chain((alphabet) => {
    const unit = fc.constantFrom(...alphabet);
    const text = fc.oneof(
      { weight: 9, arbitrary: fc.string({ unit, size: 'medium' }) },
      { weight: 1, arbitrary: fc.string({ unit, minLength: 250, maxLength: 300 }) },
    );
    return fc.tuple(text, text);
  });

it('agrees to the last bit with plain versions of both measures, over all of Unicode', () => {
  fc.assert(
    fc.property(pairs, ([a, b]) => {
      expect(sorensen(a, b)).toBe(plainSorensen(a, b));
      expect(jaroWinkler(a, b)).toBe(plainJaroWinkler(a, b));
    }),
    { numRuns: 2000 },
  );
});
