import { Lazy } from 'cdktf';
import { expect, it } from 'vitest';
import { withoutTraces } from './without-traces';

const traceOfToken = () => Lazy.anyValue({ produce: () => 1 }).creationStack;

it('formats no trace for a token meanwhile, and leaves an error its own', () => {
  expect(withoutTraces(traceOfToken)).toEqual([]);
  expect(traceOfToken().join()).toContain('without-traces.test.ts');
  expect(withoutTraces(() => new Error().stack)).toContain('without-traces.test.ts');
});
