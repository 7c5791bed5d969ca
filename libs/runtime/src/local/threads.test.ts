import { expect, it } from 'vitest';
import { threadsFor } from './threads';

const GIB = 2 ** 30;

it.each([
  [2, 16 * GIB, 2],
  [24, 16 * GIB, 24],
  [64, 2 * GIB, 4],
  [64, GIB / 4, 1],
])('gives %i cores and %i bytes of memory %i threads', (cores, memory, threads) => {
  expect(threadsFor(cores, memory)).toBe(threads);
});
