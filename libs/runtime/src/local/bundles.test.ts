import { expect, it } from 'vitest';
import { inRuns } from './bundles';

it.each([
  ['', []],
  ['ab', ['a', 'b']],
  ['abcd', ['ab', 'c', 'd']],
  ['abcdefgh', ['abc', 'def', 'gh']],
])('cuts %j into at most three runs', (items, runs) => {
  expect(inRuns([...items], 3).map((run) => run.join(''))).toEqual(runs);
});
