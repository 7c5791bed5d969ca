// A long stage is shared with threads that load the same bundle of code. Each takes the next bundle
// of elements that nobody has begun.
import { availableParallelism, totalmem } from 'node:os';
import { parentPort, Worker, workerData } from 'node:worker_threads';
import { explanationOf, threadSource, UserError } from '@headrace/base';
import { loadedVersion } from '../own-bundle';
import type { StageWork } from './bundles';
import { type BundleProgress, type BundleResult, StageRunner } from './stage-runner';

/** Each thread has a heap of its own. A small container may show all the cores of its host. */
const BYTES_FOR_A_THREAD = 512 << 20;
export const REPORT_EVERY_MS = 100;

export interface Assignment {
  work: StageWork;
  /** One shared number: the next place in the order of the bundles. */
  next: Int32Array;
}

/** Where the threads' news goes. `index` is a bundle's. */
export interface Listener {
  onProgress(index: number, progress: BundleProgress): void;
  onResult(index: number, result: BundleResult): void;
}

type Message =
  | { index: number; progress: BundleProgress }
  | { index: number; result: BundleResult }
  | { explanation: string };

export async function takeBundles(
  { work, next }: Assignment,
  listener: Listener,
  signal?: AbortSignal,
): Promise<void> {
  const runner = new StageRunner(work, signal);
  for (let index; (index = work.order[Atomics.add(next, 0, 1)]) !== undefined;) {
    const running = index;
    const timer = setInterval(
      () => listener.onProgress(running, runner.progress()),
      REPORT_EVERY_MS,
    );
    listener.onResult(running, await runner.run(running).finally(() => clearInterval(timer)));
  }
}

/** The main function of a thread. */
export function helpWithStages(): void {
  const send = (message: Message): void => parentPort!.postMessage(message);
  const listener: Listener = {
    onProgress: (index, progress) => send({ index, progress }),
    onResult: (index, result) => send({ index, result }),
  };
  parentPort!.on('message', (assignment: Assignment) => {
    // The bundle was built again since the run began, so the other threads go on without this one.
    if (workerData !== loadedVersion) return;
    takeBundles(assignment, listener).catch((error: unknown) => {
      // An error loses its class and its properties between threads.
      const explanation = explanationOf(error);
      if (explanation === undefined) throw error;
      send({ explanation });
    });
  });
}

/** Where a process has no limit of its own, Node gives 0 or undefined. */
const ownMemory = (): number => Math.min(totalmem(), process.constrainedMemory() || Infinity);

/** One for each core, as far as the memory goes. */
export const threadsFor = (cores: number, memory: number): number =>
  Math.max(1, Math.min(cores, Math.floor(memory / BYTES_FOR_A_THREAD)));

/** The threads of one run. Once started, they stay for its later stages. */
export class Helpers {
  private threads: Worker[] = [];
  private listener: Listener | undefined;

  /** @param most How many threads may run in all, this one included. */
  constructor(
    private readonly program: string,
    private readonly onError: (error: unknown) => void,
    private readonly most = threadsFor(availableParallelism(), ownMemory()),
  ) {}

  get areRunning(): boolean {
    return this.threads.length > 0;
  }

  /** Starts a thread, so that it has loaded its code by the time there is work to share. */
  warmUp(): void {
    if (this.most > 1 && !this.areRunning) this.threads.push(this.start());
  }

  share(assignment: Assignment, listener: Listener): void {
    const waiting = assignment.work.bundles.length - Atomics.load(assignment.next, 0);
    const wanted = Math.max(0, Math.min(this.most - 1, waiting));
    while (this.threads.length < wanted) this.threads.push(this.start());
    this.listener = listener;
    for (const thread of this.threads.slice(0, wanted)) thread.postMessage(assignment);
  }

  async stop(): Promise<void> {
    const threads = this.threads.splice(0);
    await Promise.all(threads.map((thread) => thread.removeAllListeners('exit').terminate()));
  }

  private start(): Worker {
    return new Worker(threadSource(this.program), { eval: true, workerData: loadedVersion })
      .on('message', (message: Message) => {
        if ('explanation' in message) this.onError(new UserError(message.explanation));
        else if ('result' in message) this.listener!.onResult(message.index, message.result);
        else this.listener!.onProgress(message.index, message.progress);
      })
      .on('error', this.onError)
      .on('exit', (status) => this.onError(new Error(`A thread ended with status ${status}.`)));
  }
}
