import { groupByKey, impulse, parDo, runnerApi } from '../sdk/internals';

/** Transforms that run fused, element by element, once the stages before them have finished. */
export interface Stage {
  transforms: Record<string, runnerApi.PTransform>;
  /** The collections that come in from outside. One with `groups` is the grouping of that other. */
  sources: { collection: string; isImpulse?: boolean; groups?: string }[];
  /** The collections that this stage makes and a later one reads. */
  kept: string[];
}

export function sideInputNames({ spec }: runnerApi.PTransform): string[] {
  if (spec?.urn !== parDo.urn) return [];
  return Object.keys(runnerApi.ParDoPayload.fromBinary(spec.payload).sideInputs);
}

/** Cuts a graph where a whole collection is needed: before a grouping, and at a side input. */
export function planStages(components: runnerApi.Components): Stage[] {
  const stages: Stage[] = [];
  const madeIn = new Map<string, number>();

  // The SDK lists transforms in the order they were applied, so producers come first.
  for (const [id, transform] of Object.entries(components.transforms)) {
    if (transform.subtransforms.length > 0 || !transform.spec) continue;
    const [isImpulse, isGrouping] = [
      transform.spec.urn === impulse.urn,
      transform.spec.urn === groupByKey.urn,
    ];
    const sides = sideInputNames(transform);
    const inputs = Object.entries(transform.inputs).map(([name, collection]) => ({
      collection,
      from: madeIn.get(collection)!,
      isWhole: isGrouping || sides.includes(name),
    }));
    const index = Math.max(0, ...inputs.map(({ from, isWhole }) => from + Number(isWhole)));
    const stage = (stages[index] ??= { transforms: {}, sources: [], kept: [] });

    const outputs = Object.values(transform.outputs);
    if (isImpulse || isGrouping)
      stage.sources.push({ collection: outputs[0]!, isImpulse, groups: inputs[0]?.collection });
    else stage.transforms[id] = transform;
    for (const { collection, from, isWhole } of inputs.filter((input) => input.from < index)) {
      if (!stages[from]!.kept.includes(collection)) stages[from]!.kept.push(collection);
      if (!isWhole && !stage.sources.some((source) => source.collection === collection))
        stage.sources.push({ collection });
    }
    for (const output of outputs) madeIn.set(output, index);
  }
  return stages;
}
