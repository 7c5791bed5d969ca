import { setTimeout } from 'node:timers/promises';
import { messageOf, UserError } from '@headrace/base';
import { statusOf, wasRefused } from '@headrace/io';
import type { JobSettings } from './job-settings';
import type { Call, DataflowJob } from './jobs-api';

const ENDED = ['DONE', 'FAILED', 'CANCELLED', 'UPDATED', 'DRAINED'];
const FIRST_POLL_MS = 100;
const LONGEST_POLL_MS = 10_000;
/** A job runs for hours without us, so a lost connection or a sleeping laptop is no reason to stop. */
const LONGEST_OUTAGE_MS = 30 * 60_000;
/** Dataflow refuses to cancel a job in some states, such as while it is being created. */
const CANCEL_TRIES = 8;

const isLasting = ({ cause }: Error): boolean =>
  wasRefused(cause) && ![408, 429].includes(statusOf(cause)!);

/** Follows a job to its end, and returns its last state. Cancels it when `signal` aborts. */
export async function followJob(id: string, settings: JobSettings, call: Call): Promise<string> {
  const { signal, onStatus, project, region } = settings;
  let state = '';

  const hasEnded = async (until?: AbortSignal): Promise<boolean> => {
    const job = await call<DataflowJob>(`follow the job ${id}`, 'GET', `jobs/${id}`, undefined, {
      signal: until,
    });
    const latest = (job.currentState ?? '').replace('JOB_STATE_', '');
    if (latest !== state) onStatus?.(`The job is ${(state = latest).toLowerCase()}.`);
    return ENDED.includes(state);
  };

  async function watch(): Promise<void> {
    let outageBegan: number | undefined;
    for (
      let delay = FIRST_POLL_MS;
      !signal?.aborted;
      delay = Math.min(delay * 2, LONGEST_POLL_MS)
    ) {
      try {
        if (await hasEnded(signal)) return;
        if (outageBegan !== undefined) onStatus?.('Dataflow answers again.');
        outageBegan = undefined;
      } catch (error) {
        if (signal?.aborted) return;
        if (isLasting(error as Error)) throw error;
        if (outageBegan === undefined) onStatus?.(`${messageOf(error)} Still trying.`);
        outageBegan ??= performance.now();
        if (performance.now() - outageBegan > LONGEST_OUTAGE_MS) throw error;
      }
      await setTimeout(delay, undefined, { signal }).catch(() => undefined);
    }
  }

  async function cancel(): Promise<void> {
    onStatus?.('Cancelling the job. Press Ctrl-C again to stop waiting.');
    let isAccepted = false;
    for (let tried = 1; ; tried++) {
      let refusal: Error | undefined;
      if (!isAccepted) {
        await call(`cancel the job ${id}`, 'PUT', `jobs/${id}`, {
          requestedState: 'JOB_STATE_CANCELLED',
        }).then(
          () => (isAccepted = true),
          (error: Error) => (refusal = error),
        );
      }
      if (refusal && !wasRefused(refusal.cause)) throw refusal;
      // A refusal may only mean that the job has just ended.
      if (await hasEnded()) return;
      if (refusal && (statusOf(refusal.cause) !== 400 || tried === CANCEL_TRIES)) throw refusal;
      await setTimeout(Math.min(FIRST_POLL_MS * 2 ** tried, LONGEST_POLL_MS));
    }
  }

  try {
    await watch();
    if (!ENDED.includes(state)) await cancel();
    return state;
  } catch (error) {
    const verb = signal?.aborted ? 'cancel' : 'show';
    throw new UserError(
      `${messageOf(error)}\nIt may still be running, and may change its tables. Run: gcloud dataflow jobs ${verb} ${id} --project ${project} --region ${region}`,
      { cause: error },
    );
  }
}
