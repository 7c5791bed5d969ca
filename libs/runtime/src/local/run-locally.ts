// The SDK's direct runner uses one thread, holds every row in memory while it waits for a side input,
// and ignores the promises of asynchronous steps. This one runs a graph one stage at a time.
import type { Traits } from '../graph/do-fn-registry';
import { referenceOf } from '../graph/transform-parts';
import { ownBundle } from '../own-bundle';
import type { Counters, RunControls } from '../runner';
import type { runnerApi } from '../sdk/internals';
import { stageWork, type StageWork, type Stores, weightOf } from './bundles';
import { discardPieces } from './spill';
import type { BundleProgress, BundleResult } from './stage-runner';
import { planStages, type Stage } from './stages';
import { Helpers, type Listener, REPORT_EVERY_MS, takeBundles } from './threads';

/** A stage that is over sooner would be over before a thread had started. */
const HELP_AFTER_MS = 25;
/** A stage that lasts this long tells of a large input, even if it cannot be shared. */
const WARM_UP_AFTER_MS = 100;

interface Options extends RunControls {
  numWorkers?: number;
  /** For what passes between stages. Left out, it stays in memory. */
  spillFolder?: string;
}

function addUp(all: readonly Counters[]): Counters {
  const total: Counters = {};
  for (const [name, amount] of all.flatMap(Object.entries<number>))
    total[name] = (total[name] ?? 0) + amount;
  return total;
}

function traitsOf({ transforms }: Stage): Required<Traits> {
  const references = Object.values(transforms).flatMap((step) => referenceOf(step) ?? []);
  return {
    doing: references.findLast(({ doing }) => doing)?.doing ?? 'Working',
    isSerial: references.some(({ isSerial }) => isSerial),
  };
}

class LocalRun {
  counters: Counters = {};
  readonly failure = new AbortController();
  readonly helpers: Helpers | undefined;
  /** The step in hand may be waiting for the very work that failed, and so never end. */
  private readonly strayFailure: Promise<void>;

  constructor(private readonly options: Options) {
    const onError = (error: unknown): void => this.failure.abort(error);
    this.helpers = ownBundle ? new Helpers(ownBundle, onError, options.numWorkers) : undefined;
    const { signal } = options;
    this.strayFailure = new Promise((resolve) =>
      signal?.addEventListener('abort', () => {
        if ((signal.reason as Error | undefined)?.name !== 'AbortError') resolve();
      }),
    );
  }

  /** The results are in the order of the bundles, whichever thread ran each. */
  async runStage(work: StageWork, isLast: boolean): Promise<BundleResult[]> {
    // The last stage is the commit, which has a use for the threads' memory.
    if (isLast) await this.helpers?.stop();
    const { signal } = this.failure;
    signal.throwIfAborted();
    const { doing, isSerial } = traitsOf(work.stage);
    const [results, latest]: [BundleResult[], BundleProgress[]] = [[], []];
    let [left, wake] = [work.bundles.length, (): void => undefined];
    const listener: Listener = {
      onProgress: (index, progress) => (latest[index] = progress),
      onResult(index, result) {
        latest[index] = results[index] = result;
        if (--left === 0) wake();
      },
    };

    const assignment = { work, next: new Int32Array(new SharedArrayBuffer(4)) };
    const helpers = isSerial ? undefined : this.helpers;
    const timers = [
      setTimeout(
        () => helpers?.share(assignment, listener),
        helpers?.areRunning ? 0 : HELP_AFTER_MS,
      ),
      setTimeout(() => isLast || helpers?.warmUp(), WARM_UP_AFTER_MS),
      this.reportEvery(doing, weightOf(work.bundles.flat()), latest),
    ];
    const onFailure = (): void => wake();
    signal.addEventListener('abort', onFailure);
    try {
      const taken = takeBundles(assignment, listener, signal);
      await (isLast ? taken : Promise.race([taken, this.strayFailure]));
      if (left > 0 && !signal.aborted) await new Promise<void>((resolve) => (wake = resolve));
      // A stage that finished is done even if an interrupt came late: it may have been the commit.
      if (left > 0) signal.throwIfAborted();
      this.counters = addUp([this.counters, ...results.map(({ counters }) => counters)]);
      return results;
    } finally {
      timers.forEach(clearTimeout);
      signal.removeEventListener('abort', onFailure);
    }
  }

  private reportEvery(stage: string, weight: number, latest: BundleProgress[]): NodeJS.Timeout {
    const { onCounters, onProgress } = this.options;
    const started = performance.now();
    return setInterval(() => {
      const begun = latest.flat();
      const counters = addUp([this.counters, ...begun.map((bundle) => bundle.counters)]);
      const share = begun.reduce((sum, { done }) => sum + done, 0) / weight;
      onCounters?.(counters);
      onProgress?.({ stage, share, seconds: (performance.now() - started) / 1000, counters });
    }, REPORT_EVERY_MS);
  }
}

const storesReadBy = ({ source, sides }: Stage): string[] =>
  [source.store ?? [], sides].flat().map(({ name }) => name);

/** Runs a graph in this process, and returns its Beam counters. */
export async function runLocally(
  { components }: runnerApi.Pipeline,
  options: Options = {},
): Promise<Counters> {
  const { signal, spillFolder } = options;
  signal?.throwIfAborted();
  const run = new LocalRun(options);
  const interrupt = (): void => run.failure.abort(signal!.reason);
  signal?.addEventListener('abort', interrupt);
  const [stages, stores]: [Stage[], Stores] = [planStages(components!), {}];
  try {
    for (let stage; (stage = stages.shift());) {
      const results = await run.runStage(
        stageWork(components!, stage, stores, spillFolder),
        stages.length === 0,
      );
      for (const { name } of stage.writes)
        stores[name] = [
          stores[name] ?? [],
          ...results.map((result) => result.stores[name]!),
        ].flat();
      const needed = stages.flatMap(storesReadBy);
      for (const name of storesReadBy(stage).filter((read) => !needed.includes(read)))
        discardPieces(stores[name]?.splice(0) ?? []);
    }
    return run.counters;
  } finally {
    signal?.removeEventListener('abort', interrupt);
    await run.helpers?.stop();
  }
}
