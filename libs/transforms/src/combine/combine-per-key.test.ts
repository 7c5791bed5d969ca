import { expect, it } from 'vitest';
import { testPipeline } from '@headrace/runtime/testing';
import { combinePerKey } from './combine-per-key';

let merges = 0;
const countWords = combinePerKey<string, number, [string, number]>('CountWords', {
  keyOf: (word) => word,
  start: () => 0,
  add: (total) => total + 1,
  merge: (a, b) => (merges++, a + b),
  finish: (word, total) => [word, total],
});

it('counts exactly, and sends on a hot key’s partial totals rather than its rows', async () => {
  // The first batch has enough keys to make a bundle send its totals on.
  const many = Array.from({ length: 60_000 }, (_, n) => (n % 6 ? `rare ${n}` : 'new york'));
  const { out } = await testPipeline((of) => ({
    out: countWords(of(many, ['new york'], ['', 'new york'])),
  }));
  expect(
    out
      .flat()
      .filter(([word]) => !word.startsWith('rare'))
      .sort(),
  ).toEqual([
    ['', 1],
    ['new york', 10_002],
  ]);
  expect([out.flat().length, merges]).toEqual([50_002, 1]);
});

it('gives nothing for no rows', async () => {
  expect((await testPipeline((of) => ({ out: countWords(of()) }))).out).toEqual([]);
});
