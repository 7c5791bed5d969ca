import { expect, it } from 'vitest';
import { withoutTraces } from './without-traces';

it('formats no trace meanwhile, and leaves an error its own', async () => {
  expect(withoutTraces(() => new Error().stack)).toBe('');
  const error = await Promise.resolve()
    .then(() => withoutTraces(() => JSON.parse('{')))
    .catch((thrown) => thrown);
  expect(error.stack).toContain('without-traces.test.ts');
});
