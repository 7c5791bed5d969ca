// The SDK's direct runner uses one thread, holds every row in memory while it waits for a side input,
// and ignores the promises of asynchronous steps. This one runs a graph one stage at a time.
import type { Worker } from 'node:worker_threads';
import { ownBundle } from '../own-bundle';
import type { Counters, RunControls } from '../runner';
import type { runnerApi } from '../sdk/internals';
import { stageWork } from './bundles';
import { type BundleResult, type Collections, StageRunner, type StageWork } from './stage-runner';
import { planStages } from './stages';
import { startHelpers, takeBundles } from './threads';

const REPORT_EVERY_MS = 100;
/** A stage that is over sooner would be over before a thread had started. */
const HELP_AFTER_MS = 50;

interface Options extends RunControls {
  numWorkers?: number;
}

function addUp(all: readonly Counters[]): Counters {
  const total: Counters = {};
  for (const [name, amount] of all.flatMap(Object.entries<number>))
    total[name] = (total[name] ?? 0) + amount;
  return total;
}

/** The results are in the order of the bundles, whichever thread ran each. */
async function runStage(
  work: StageWork,
  { signal, onCounters, numWorkers }: Options,
): Promise<BundleResult[]> {
  const failure = new AbortController();
  const interrupt = (): void => failure.abort(signal!.reason);
  signal?.throwIfAborted();
  signal?.addEventListener('abort', interrupt);

  const results: BundleResult[] = [];
  let [left, wake] = [work.bundles.length, (): void => undefined];
  const onResult = (index: number, result: BundleResult): void => {
    results[index] = result;
    if (--left === 0) wake();
  };
  const runner = new StageRunner(work, failure.signal);
  const assignment = { work, next: new Int32Array(new SharedArrayBuffer(4)) };
  let helpers: Worker[] = [];
  const timers = [
    setTimeout(() => {
      if (ownBundle)
        helpers = startHelpers(
          ownBundle,
          assignment,
          { onResult, onError: (error) => failure.abort(error) },
          numWorkers,
        );
    }, HELP_AFTER_MS),
    onCounters &&
      setInterval(
        () =>
          onCounters(addUp([runner.counters(), ...results.flat().map(({ counters }) => counters)])),
        REPORT_EVERY_MS,
      ),
  ];

  try {
    await takeBundles(assignment, runner, onResult);
    if (left > 0 && !failure.signal.aborted) {
      await new Promise<void>((resolve) =>
        failure.signal.addEventListener('abort', (wake = resolve as () => void)),
      );
    }
    // A stage that finished is done even if an interrupt came late: it may have been the commit.
    if (left > 0) failure.signal.throwIfAborted();
    return results;
  } finally {
    timers.forEach(clearTimeout);
    signal?.removeEventListener('abort', interrupt);
    await Promise.all(helpers.map((helper) => helper.terminate()));
  }
}

/** Runs a graph in this process, and returns its Beam counters. */
export async function runLocally(
  { components }: runnerApi.Pipeline,
  options: Options = {},
): Promise<Counters> {
  const kept: Collections = {};
  let counters: Counters = {};
  const { onCounters } = options;
  for (const stage of planStages(components!)) {
    const results = await runStage(stageWork(components!, stage, kept), {
      ...options,
      onCounters: onCounters && ((latest) => onCounters(addUp([counters, latest]))),
    });
    counters = addUp([counters, ...results.map((result) => result.counters)]);
    for (const collection of stage.kept)
      kept[collection] = results.flatMap((result) => result.kept[collection] ?? []);
  }
  return counters;
}
