import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';

export interface Request {
  method: string;
  url: URL;
  headers: Record<string, unknown>;
  /** Parsed, where it is JSON. */
  body: unknown;
}

/** A status, and JSON or bytes. A status alone gets an error body in Google's form. */
type Reply = [status: number, body?: unknown, headers?: Record<string, string>];

function parsed(raw: string): unknown {
  try {
    return raw.startsWith('{') ? JSON.parse(raw) : raw;
  } catch {
    return raw;
  }
}

interface FakeServer {
  url: string;
  requests: Request[];
  /** The requests that have no answer yet, and whose sender has not hung up. */
  waiting: Set<Request>;
}

/** A loopback HTTP server for the current test, for refusals that the emulators do not make. */
export async function fakeServer(
  answer: (request: Request) => Reply | Promise<Reply>,
): Promise<FakeServer> {
  const waiting = new Set<Request>();
  const requests: Request[] = [];
  const server = createServer((incoming, response) => {
    void text(incoming).then(async (raw) => {
      const request = {
        method: incoming.method!,
        url: new URL(incoming.url!, 'http://fake'),
        headers: incoming.headers,
        body: parsed(raw),
      };
      requests.push(request);
      waiting.add(request);
      response.on('close', () => waiting.delete(request));
      const [code, reply = { error: { code, message: `Status ${code}.`, errors: [] } }, headers] =
        await answer(request);
      response.writeHead(code, {
        'content-type': Buffer.isBuffer(reply) ? 'text/csv' : 'application/json',
        ...headers,
      });
      response.end(Buffer.isBuffer(reply) ? reply : JSON.stringify(reply));
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, requests, waiting };
}
