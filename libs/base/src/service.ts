import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { setTimeout } from 'node:timers/promises';
import { UserError } from './errors';

export interface Service {
  /** Ends the program and all that it started. */
  stop(): Promise<void>;
  /** Rejects if the program ends by itself. */
  failure: Promise<never>;
}

// The shell leads a process group, and kills all of it when the program ends or its own input closes.
// That input closes however this process dies, so not even `kill -9` leaves a server behind.
const SUPERVISOR = 'exec 3<&0; { read _ <&3; kill -KILL 0; } & "$@"; kill -KILL 0';
const START_TIMEOUT_MS = 180_000;
const KEPT_OUTPUT = 4000;

/** A port that is free now. */
export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** Starts a server, and waits until its output matches `ready`. */
export async function startService(
  command: string[],
  ready: RegExp,
  { env, signal }: { env?: Record<string, string>; signal?: AbortSignal } = {},
): Promise<Service> {
  const child = spawn('sh', ['-c', SUPERVISOR, 'sh', ...command], {
    detached: true,
    env: { ...process.env, ...env },
  });
  const exited = once(child, 'exit');
  let output = '';
  const started = new Promise<void>((resolve) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding('utf8').on('data', (text: string) => {
        if (ready.test(output + text)) resolve();
        output = (output + text).slice(-KEPT_OUTPUT);
      });
    }
  });
  const fail = (what: string): never => {
    throw new UserError(`${command[0]} ${what}. Its last output:\n${output}`);
  };
  const failure = exited.then(() => fail('ended unexpectedly'));
  failure.catch(() => undefined);
  const stop = async (): Promise<void> => {
    child.stdin.destroy();
    await exited;
  };

  try {
    const timeout = setTimeout(START_TIMEOUT_MS, undefined, { signal, ref: false }).then(() =>
      fail('did not start in time'),
    );
    await Promise.race([started, failure, timeout]);
  } catch (error) {
    await stop();
    signal?.throwIfAborted();
    throw error;
  }
  return { stop, failure };
}
