import { impulse, parDo } from 'apache-beam';
import { groupByKey, runnerApi } from '../sdk/internals';

/** Transforms that run fused, element by element, once the stages before them have finished. */
export interface Stage {
  transforms: Record<string, runnerApi.PTransform>;
  /** Collections that this stage makes and a later one reads. */
  kept: Set<string>;
}

/** Impulses and groupings start a stage, and the runner itself supplies their output. */
export const isSource = ({ spec }: runnerApi.PTransform): boolean =>
  spec?.urn === impulse.urn || spec?.urn === groupByKey.urn;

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
    const sides = sideInputNames(transform);
    const inputs = Object.entries(transform.inputs);
    const index = Math.max(
      0,
      ...inputs.map(
        ([name, input]) =>
          madeIn.get(input)! + (isSource(transform) || sides.includes(name) ? 1 : 0),
      ),
    );
    (stages[index] ??= { transforms: {}, kept: new Set() }).transforms[id] = transform;
    for (const [, input] of inputs) {
      if (madeIn.get(input)! < index) stages[madeIn.get(input)!]!.kept.add(input);
    }
    for (const output of Object.values(transform.outputs)) madeIn.set(output, index);
  }
  return stages;
}
