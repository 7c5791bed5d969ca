import { expect, it, onTestFinished, vi } from 'vitest';
import { freePort } from '@headrace/base';
import { fnApi } from '../sdk/internals';
import { forwardLogs } from './forward-logs';
import { mockLogging } from './mock-runner.test-util';

it('waits for a logging endpoint that is late, and comes back to one that broke', async () => {
  vi.spyOn(console, 'warn').mockImplementation(() => undefined);
  const [endpoint, first, second] = [`127.0.0.1:${await freePort()}`, [], []];
  onTestFinished(forwardLogs('w', endpoint));
  console.warn('Before %s.', 'the endpoint');

  const server = mockLogging(endpoint, first);
  await vi.waitUntil(() => first.length, { timeout: 60_000 });
  expect(first).toEqual([['w', fnApi.LogEntry_Severity_Enum.WARN, 'Before the endpoint.']]);

  server.forceShutdown();
  mockLogging(endpoint, second);
  await vi.waitUntil(() => (console.warn('After.'), second.length), { timeout: 60_000 });
  expect(second[0][2]).toBe('After.');
});
