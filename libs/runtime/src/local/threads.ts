// A long stage is shared with threads that load the same bundle of code. Each takes the next bundle
// of elements that nobody has begun.
import { availableParallelism } from 'node:os';
import { parentPort, Worker, workerData } from 'node:worker_threads';
import { isUserError, UserError } from '@headrace/base';
import { type BundleResult, StageRunner, type StageWork } from './stage-runner';

/** Each thread has a heap of its own, so this also bounds the memory of a run. */
const MAX_THREADS = 4;

interface Assignment {
  work: StageWork;
  /** One shared number: the next bundle. */
  next: Int32Array;
}

type Message = { index: number; result: BundleResult } | { userError: string };

export async function takeBundles(
  { work, next }: Assignment,
  runner: StageRunner,
  onResult: (index: number, result: BundleResult) => void,
): Promise<void> {
  for (let index; (index = Atomics.add(next, 0, 1)) < work.bundles.length;)
    onResult(index, await runner.run(index));
}

/** The main function of a thread. */
export async function helpWithStage(): Promise<void> {
  const assignment = workerData as Assignment;
  const send = (message: Message): void => parentPort!.postMessage(message);
  try {
    await takeBundles(assignment, new StageRunner(assignment.work), (index, result) =>
      send({ index, result }),
    );
  } catch (error) {
    // An error loses its class between threads.
    if (!isUserError(error)) throw error;
    send({ userError: error.message });
  }
}

/** @param threads How many may run in all, this one included. Left out, one for each core. */
export function startHelpers(
  program: string,
  assignment: Assignment,
  {
    onResult,
    onError,
  }: { onResult(index: number, result: BundleResult): void; onError(error: unknown): void },
  threads = Math.min(availableParallelism(), MAX_THREADS),
): Worker[] {
  const waiting = assignment.work.bundles.length - Atomics.load(assignment.next, 0);
  return Array.from({ length: Math.min(threads - 1, waiting) }, () =>
    new Worker(program, { workerData: assignment })
      .on('message', (message: Message) =>
        'userError' in message
          ? onError(new UserError(message.userError))
          : onResult(message.index, message.result),
      )
      .on('error', onError)
      .on(
        'exit',
        (status) => status && onError(new Error(`A thread ended with status ${status}.`)),
      ),
  );
}
