import fc from 'fast-check';
import { expect, it } from 'vitest';
import { MAX_DEPTH, parseTree } from '../cells/json-tree';
import { LearningParser } from './learning-parser';

/** Parses the texts in turn, and gives how many took the quick way. */
function hitsOn(texts: string[]): number {
  const parser = new LearningParser();
  expect(texts.map((text) => parser.parse(text))).toEqual(
    texts.map((text) => parseTree(text, MAX_DEPTH + 1)),
  );
  return parser.hits;
}

const times = (count: number, text: (n: number) => string) =>
  Array.from({ length: count }, (_, n) => text(n));

const SINGLE = ['0', '-1.50', '1e400', 'true', 'false', 'null', '""', '"é😀"', '"]},"', '"\\"\\n"'];
const SLIPS = [...'{}[]",:\\ \t\n.0e-', '', '\\ud800', '\ud800', '"a":1', '"a":1,'];

function objects(space: string) {
  const list = (items: string[]) => items.join(`,${space}`);
  const { object } = fc.letrec<{ value: string; object: string }>((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      { arbitrary: fc.constantFrom(...SINGLE), weight: 4 },
      fc.array(tie('value'), { maxLength: 2 }).map((items) => `[${list(items)}]`),
      tie('object'),
    ),
    object: fc
      .tuple(
        fc.subarray(['a', 'ab', '', '(.\\\\', '__proto__']),
        fc.array(tie('value'), { minLength: 5, maxLength: 5 }),
      )
      .map(([keys, values]) => `{${list(keys.map((key, n) => `"${key}":${space}${values[n]}`))}}`),
  }));
  const slipped = fc
    .tuple(object, fc.nat(), fc.nat(1), fc.constantFrom(...SLIPS))
    .map(([text, place, cut, slip]) => {
      const at = place % (text.length + 1);
      return text.slice(0, at) + slip + text.slice(at + cut);
    });
  return fc.array(fc.oneof(object, slipped), { minLength: 150, maxLength: 150 });
}

it.each(['', ' '])(
  'gives the trees and faults of the plain parser, with %j after commas',
  (space) => {
    const hits = fc.sample(objects(space), { seed: 1, numRuns: 30 }).map(hitsOn);
    expect(hits.reduce((sum, count) => sum + count)).toBeGreaterThan(500);
  },
);

it('comes to expect keys that only some objects have', () => {
  const sparse = (n: number) =>
    JSON.stringify({
      a: n % 2 || undefined,
      b: { c: n % 3 || undefined },
      d: n < 50 ? undefined : [n],
    });
  expect(hitsOn(times(200, sparse))).toBe(200 - 16);
});

it.each([
  ['keys that are data', (n: number) => JSON.stringify({ by: { [`id${n}`]: n } })],
  ['deep objects', () => `${'{"a":'.repeat(300)}1${'}'.repeat(300)}`],
  ['long text', () => JSON.stringify({ a: '\n'.repeat(10_000) })],
])('leaves %s to the plain parser', (_, text) => {
  expect(hitsOn(times(20, text))).toBe(0);
});
