import { parDo, runnerApi } from '../sdk/internals';
import { DO_FN_URN, type DoFnReference } from './do-fn-registry';

function parDoOf({ spec }: runnerApi.PTransform): runnerApi.ParDoPayload | undefined {
  return spec?.urn === parDo.urn ? runnerApi.ParDoPayload.fromBinary(spec.payload) : undefined;
}

export function sideInputNames(transform: runnerApi.PTransform): string[] {
  return Object.keys(parDoOf(transform)?.sideInputs ?? {});
}

export function mainInputs(transform: runnerApi.PTransform): string[] {
  const sides = sideInputNames(transform);
  return Object.entries(transform.inputs).flatMap(([name, collection]) =>
    sides.includes(name) ? [] : collection,
  );
}

/** Undefined unless the transform was made with `doFn`. */
export function referenceOf(transform: runnerApi.PTransform): DoFnReference | undefined {
  const doFn = parDoOf(transform)?.doFn;
  if (doFn?.urn !== DO_FN_URN) return undefined;
  return JSON.parse(Buffer.from(doFn.payload).toString()) as DoFnReference;
}

/** Adds to what a DoFn is told. Any other transform is left as it is. */
export function extendReference(
  transform: runnerApi.PTransform,
  more: Partial<DoFnReference>,
): void {
  const reference = referenceOf(transform);
  if (!reference) return;
  const payload = parDoOf(transform)!;
  payload.doFn!.payload = Buffer.from(JSON.stringify({ ...reference, ...more }));
  transform.spec!.payload = runnerApi.ParDoPayload.toBinary(payload);
}

/** The transforms that do the work, by id. Producers come before their consumers. */
export function leafTransforms({
  transforms,
}: runnerApi.Components): [string, runnerApi.PTransform][] {
  return Object.entries(transforms).filter(
    ([, { subtransforms, spec }]) => subtransforms.length === 0 && spec,
  );
}
