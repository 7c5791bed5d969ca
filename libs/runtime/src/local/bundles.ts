import type { Keyed } from '../graph/primitives';
import type { runnerApi } from '../sdk/internals';
import { coderOf, decodeAll, encodeAll } from '../sdk/value-coder';
import type { Collections, StageWork } from './stage-runner';
import { sideInputNames, type Stage } from './stages';

/** Enough to keep a laptop's threads busy to the end, few enough that small files share a shard. */
const MAX_BUNDLES = 32;

function grouped(pairs: Iterable<unknown>): Keyed<unknown[]>[] {
  const byKey = new Map<string, Keyed<unknown[]>>();
  for (const { key, value } of pairs as Iterable<Keyed<unknown>>) {
    const identity = JSON.stringify(key);
    if (!byKey.has(identity)) byKey.set(identity, { key, value: [] });
    byKey.get(identity)!.value.push(value);
  }
  return [...byKey.values()];
}

/** Cuts a stage's input into bundles of neighbouring elements. */
export function stageWork(
  components: runnerApi.Components,
  stage: Stage,
  kept: Collections,
): StageWork {
  const bundles = stage.sources.flatMap(({ collection, isImpulse, groups }) => {
    const made = isImpulse
      ? [new Uint8Array()]
      : groups &&
        grouped(decodeAll(Buffer.concat(kept[groups] ?? []), coderOf(components, groups)));
    const coder = coderOf(components, collection);
    const elements = made
      ? made.map((value) => encodeAll([value], coder))
      : (kept[collection] ?? []);
    const size = Math.ceil(elements.length / MAX_BUNDLES);
    return Array.from({ length: size && Math.ceil(elements.length / size) }, (_, index) => ({
      collection,
      elements: elements.slice(index * size, (index + 1) * size),
    }));
  });
  const sides = Object.values(stage.transforms).flatMap((transform) =>
    sideInputNames(transform).map((name) => transform.inputs[name]!),
  );
  return {
    components,
    stage,
    bundles,
    sideInputs: Object.fromEntries(sides.map((side) => [side, kept[side] ?? []])),
  };
}
