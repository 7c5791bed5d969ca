import { availableParallelism } from 'node:os';
import type { runnerApi } from '../sdk/internals';
import type { Piece } from './spill';
import type { Stage } from './stages';

/** Enough to keep the threads busy to the end, few enough that small files share a shard. */
const MAX_BUNDLES = Math.max(32, 4 * availableParallelism());

/** Encoded elements, by the name of their store. */
export type Stores = Record<string, Piece[]>;

/** One element, or all the values of one key. An impulse has no pieces. */
export type Element = Piece[];

/** Everything that a thread needs to run any bundle of a stage. It is plain data. */
export interface StageWork {
  components: runnerApi.Components;
  stage: Stage;
  sideInputs: Stores;
  bundles: Element[][];
  /** The bundles' numbers, with any outsized one first, so that it does not run alone at the end. */
  order: number[];
  spillFolder?: string;
}

export function weightOf(elements: readonly Element[]): number {
  let weight = 0;
  for (const pieces of elements) weight += pieces.reduce((sum, { length }) => sum + length, 1);
  return weight;
}

function elementsOf({ source: { store } }: Stage, stores: Stores): Element[] {
  if (!store) return [[]];
  const pieces = stores[store.name] ?? [];
  if (!store.isKeyed) return pieces.map((piece) => [piece]);
  const byKey = new Map<string | undefined, Element>();
  for (const piece of pieces) {
    if (!byKey.get(piece.key)?.push(piece)) byKey.set(piece.key, [piece]);
  }
  return [...byKey.values()];
}

/** At most so many runs of neighbours, as even as can be. The longer come first, so that threads end together. */
export function inRuns<T>(items: readonly T[], most: number): T[][] {
  const count = Math.min(items.length, most);
  const startOf = (run: number): number =>
    run * Math.floor(items.length / count) + Math.min(run, items.length % count);
  return Array.from({ length: count }, (_, run) => items.slice(startOf(run), startOf(run + 1)));
}

/** Cuts a stage's input into bundles of neighbouring elements. */
export function stageWork(
  components: runnerApi.Components,
  stage: Stage,
  stores: Stores,
  spillFolder?: string,
): StageWork {
  const elements = elementsOf(stage, stores);
  const bundles = inRuns(elements, MAX_BUNDLES);
  const mean = weightOf(elements) / bundles.length;
  const isOutsized = bundles.map((bundle) => Number(weightOf(bundle) > 4 * mean));
  return {
    components,
    stage,
    bundles,
    order: [...bundles.keys()].sort((a, b) => isOutsized[b]! - isOutsized[a]!),
    sideInputs: Object.fromEntries(stage.sides.map(({ name }) => [name, stores[name] ?? []])),
    spillFolder,
  };
}
