import { expect, it } from 'vitest';
import { remoteFailure } from './remote-failure';

it.each([
  [
    [
      'java.lang.RuntimeException: Error from SDK harness: UserError: Two\n  lines.\n\tat a.b(C.java:1)',
    ],
    'Two\n  lines.',
  ],
  [['Outer\n\tat a\nCaused by: Middle\n\tat b\nCaused by: Root'], 'The job failed on X: Root'],
  [
    ['Out of quota.', 'Out of quota.', 'Workflow failed.'],
    'The job failed on X: Out of quota.\nWorkflow failed.',
  ],
])('finds the cause in %j', (messages, expected) => {
  expect(remoteFailure('X', messages).message).toBe(expected);
});
