// The one rule for how long a call to Google Cloud may take, and when it is tried again.
import { setTimeout as sleep } from 'node:timers/promises';
import { type Cloud, statusOf } from './cloud';

const DEADLINE_MS = 60_000;
/** With doubling waits, about 40 s of 429 and 5xx is ridden out. */
const MAX_RETRIES = 5;
/** Each costs a whole deadline, so fewer are sat out than quick failures. */
const MAX_SILENCES = 3;

/** A failure that another try may not meet, though no status says so. */
export class PassingError extends Error {}
class DeadlineError extends PassingError {}

/** One try. It must stop when `signal` aborts. `progress` starts the deadline anew, as bytes move. */
export type Attempt<T> = (signal: AbortSignal, progress: () => void) => Promise<T>;

function mayPass(error: unknown): boolean {
  const status = statusOf(error) ?? 0;
  if (error instanceof PassingError || [408, 429, 500, 502, 503, 504].includes(status)) return true;
  // A broken connection has no status, but a code such as ECONNRESET.
  const { code } = error as { code?: unknown };
  return /^(ECONN|ENET|EHOST|EPIPE|ETIMEDOUT|EAI_AGAIN|ENOTFOUND|ERR_STREAM_PREMATURE)/.test(
    String(code),
  );
}

async function tryOnce<T>(attempt: Attempt<T>, ms: number, signal?: AbortSignal): Promise<T> {
  signal?.throwIfAborted();
  const controller = new AbortController();
  const stop = (): void => controller.abort(signal!.reason);
  const timer = setTimeout(
    () => controller.abort(new DeadlineError(`there was no answer for ${ms / 1000} s.`)),
    ms,
  );
  signal?.addEventListener('abort', stop);
  try {
    return await new Promise<T>((resolve, reject) => {
      controller.signal.addEventListener('abort', () => reject(controller.signal.reason as Error));
      attempt(controller.signal, () => void timer.refresh()).then(resolve, reject);
    });
  } catch (error) {
    // Closes what a failed try has left open, such as a body that it did not read.
    controller.abort();
    throw error;
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', stop);
  }
}

/** A wait that suits the usual deadline, in proportion to this one. */
export const scaledWait = ({ deadlineMs = DEADLINE_MS }: Cloud, ms: number): number =>
  (ms * deadlineMs) / DEADLINE_MS;

/** Waits before try number `tried + 1`: a second, then twice as long each time, with jitter. */
export function backOff(cloud: Cloud, tried: number, signal?: AbortSignal): Promise<void> {
  const ms = scaledWait(cloud, 1000) * 2 ** (tried - 1) * (1 + Math.random() / 2);
  return sleep(ms, undefined, { signal }).catch(() => signal?.throwIfAborted());
}

/**
 * Gives up on a try that is silent for the deadline, and repeats one that met silence, a broken
 * connection, 408, 429 or 5xx. So `attempt` must be safe to repeat, and must not retry by itself.
 */
export async function withDeadline<T>(
  cloud: Cloud,
  attempt: Attempt<T>,
  signal?: AbortSignal,
): Promise<T> {
  for (let tried = 1, silences = 0; ; tried++) {
    try {
      return await tryOnce(attempt, cloud.deadlineMs ?? DEADLINE_MS, signal);
    } catch (error) {
      if (error instanceof DeadlineError) silences++;
      if (tried > MAX_RETRIES || silences === MAX_SILENCES || !mayPass(error)) throw error;
    }
    await backOff(cloud, tried, signal);
  }
}
