import { expect, it } from 'vitest';
import { doFn } from '../graph/do-fn';
import { testPipeline } from '../testing';

const events = [];
const first = doFn('First', () => ({ process: (n) => (events.push(`input ${n}`), [n]) }));
const second = doFn('Second', () => (events.push('start'), { process: (n) => [n] }));

it('starts a DoFn, and so reads its side inputs, only once input has arrived', async () => {
  const { out } = await testPipeline((of) => ({
    out: second(first(of(1, 2), undefined), undefined),
  }));
  expect(out).toEqual([1, 2]);
  expect(events).toEqual(['input 1', 'start', 'input 2']);
});
