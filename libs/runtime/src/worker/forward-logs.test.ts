import { Server, ServerCredentials } from '@grpc/grpc-js';
import { beamFnLoggingDefinition } from 'apache-beam/proto/beam_fn_api.grpc-server';
import { expect, it, onTestFinished, vi } from 'vitest';
import { freePort } from '@headrace/base';
import { fnApi } from '../sdk/internals';
import { forwardLogs } from './forward-logs';

function listen(endpoint: string, lines: unknown[]) {
  const server = new Server();
  server.addService(beamFnLoggingDefinition, {
    logging: (call) =>
      call.on('data', ({ logEntries }) => {
        for (const { severity, message } of logEntries)
          lines.push([call.metadata.get('worker_id')[0], severity, message]);
      }),
  });
  server.bindAsync(endpoint, ServerCredentials.createInsecure(), () => undefined);
  onTestFinished(() => server.forceShutdown());
  return server;
}

it('waits for a logging endpoint that is late, and comes back to one that broke', async () => {
  vi.spyOn(console, 'warn').mockImplementation(() => undefined);
  const [endpoint, first, second] = [`127.0.0.1:${await freePort()}`, [], []];
  onTestFinished(forwardLogs('w', endpoint));
  console.warn('Before %s.', 'the endpoint');

  const server = listen(endpoint, first);
  await vi.waitUntil(() => first.length, { timeout: 60_000 });
  expect(first).toEqual([['w', fnApi.LogEntry_Severity_Enum.WARN, 'Before the endpoint.']]);

  server.forceShutdown();
  listen(endpoint, second);
  await vi.waitUntil(() => (console.warn('After.'), second.length), { timeout: 60_000 });
  expect(second[0][2]).toBe('After.');
});
