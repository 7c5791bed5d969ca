// The SDK's own logging ends the worker if the runner's endpoint is late, or breaks.
import { format } from 'node:util';
import { type ClientDuplexStream, credentials, Metadata } from '@grpc/grpc-js';
import { BeamFnLoggingClient, fnApi } from '../sdk/internals';

const { INFO, WARN, ERROR } = fnApi.LogEntry_Severity_Enum;
const SEVERITIES = { log: INFO, info: INFO, warn: WARN, error: ERROR };
const RECONNECT_MS = 1000;
/** Lines beyond these are only printed, so that an absent endpoint cannot fill the memory. */
const MOST_WAITING_LINES = 1000;

/** Sends what the console prints to the runner as well, whenever it listens. Returns the way back. */
export function forwardLogs(workerId: string, endpoint: string): () => void {
  const client = new BeamFnLoggingClient(endpoint, credentials.createInsecure());
  const metadata = new Metadata({ waitForReady: true });
  metadata.add('worker_id', workerId);
  const waiting: fnApi.LogEntry[] = [];
  let stream: ClientDuplexStream<fnApi.LogEntry_List, fnApi.LogControl> | undefined;
  let retry: NodeJS.Timeout | undefined;

  function flush(): void {
    if (stream && !stream.writableNeedDrain && waiting.length)
      stream.write({ logEntries: waiting.splice(0) });
  }
  function connect(): void {
    stream = client.logging(metadata).resume();
    stream.on('drain', flush).on('error', () => undefined);
    stream.on('status', () => {
      stream = undefined;
      retry = setTimeout(connect, RECONNECT_MS).unref();
    });
    flush();
  }

  const original = { ...console };
  for (const method of Object.keys(SEVERITIES) as (keyof typeof SEVERITIES)[]) {
    console[method] = (...values: unknown[]) => {
      original[method](...values);
      if (waiting.length >= MOST_WAITING_LINES) return;
      const now = Date.now();
      const timestamp = { seconds: BigInt(Math.floor(now / 1000)), nanos: (now % 1000) * 1e6 };
      const message = format(...values);
      waiting.push(fnApi.LogEntry.create({ severity: SEVERITIES[method], message, timestamp }));
      flush();
    };
  }
  connect();
  return () => {
    Object.assign(console, original);
    clearTimeout(retry);
    stream?.removeAllListeners('status').end();
    client.close();
  };
}
