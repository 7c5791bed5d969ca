// The SDK's direct runner holds every row in memory while it waits for a side input, and ignores
// the promises of asynchronous steps. This one runs the SDK's own operators one stage at a time.
import { impulse } from 'apache-beam';
import { abortSignals } from '../sdk/async-do-fn-operator';
import { countersIn } from '../sdk/counters';
import { BundleProcessor, fnApi, MetricsShortIdCache, runnerApi } from '../sdk/internals';
import type { Counters, RunControls } from '../runner';
import { KEEP_URN, KeptCollections, SOURCE_URNS } from './stage-edges';
import { isSource, planStages, sideInputNames, type Stage } from './stages';

const REPORT_EVERY_MS = 100;

function edge(
  urn: string,
  kept: string,
  ends: Partial<runnerApi.PTransform>,
): runnerApi.PTransform {
  return runnerApi.PTransform.create({ ...ends, spec: { urn, payload: Buffer.from(kept) } });
}

/** A second name for a collection. The SDK would send a side input's elements in as main input too. */
const asSideInput = (collection: string): string => `side ${collection}`;

/** A stage's transforms, with edges that feed it and that keep its results. */
function withEdges({ transforms, kept }: Stage): Stage['transforms'] {
  const made = Object.values(transforms).flatMap(({ outputs }) => Object.values(outputs));
  const result: Stage['transforms'] = {};
  for (const [id, transform] of Object.entries(transforms)) {
    const { inputs, outputs } = transform;
    if (isSource(transform)) {
      const urn = transform.spec!.urn === impulse.urn ? SOURCE_URNS.impulse : SOURCE_URNS.group;
      result[id] = edge(urn, Object.values(inputs)[0] ?? '', { outputs });
      continue;
    }
    const sides = sideInputNames(transform);
    const aliases = sides.map((name) => [name, asSideInput(inputs[name]!)]);
    result[id] = { ...transform, inputs: { ...inputs, ...Object.fromEntries(aliases) } };
    for (const [name, input] of Object.entries(inputs)) {
      if (sides.includes(name) || made.includes(input)) continue;
      result[`replay ${input}`] = edge(SOURCE_URNS.replay, input, { outputs: { main: input } });
    }
  }
  for (const input of kept) {
    // The SDK takes a transform without outputs for a composite, and would skip it.
    const ends = { inputs: { main: input }, outputs: { main: `kept ${input}` } };
    result[`keep ${input}`] = edge(KEEP_URN, input, ends);
  }
  return result;
}

function countersOf(processors: BundleProcessor[]): Counters {
  const ids = new MetricsShortIdCache();
  const infos = processors.flatMap((processor) =>
    [...processor.monitoringData(ids)].map(([id, payload]) => ids.asMonitoringInfo(id, payload)),
  );
  return countersIn(infos);
}

function noDataChannel(): never {
  throw new Error('A local stage has no data channel.');
}

/** Runs a graph in this process, and returns its Beam counters. */
export async function runLocally(
  pipeline: runnerApi.Pipeline,
  { signal, onCounters }: RunControls = {},
): Promise<Counters> {
  const components = pipeline.components!;
  const pcollections = { ...components.pcollections };
  for (const [id, collection] of Object.entries(pcollections))
    pcollections[asSideInput(id)] = collection;
  const kept = new KeptCollections(components);
  const processors: BundleProcessor[] = [];
  const timer =
    onCounters && setInterval(() => onCounters(countersOf(processors)), REPORT_EVERY_MS);
  try {
    for (const stage of planStages(components)) {
      const descriptor = {
        ...fnApi.ProcessBundleDescriptor.create(),
        ...components,
        pcollections,
        transforms: withEdges(stage),
      };
      if (signal) abortSignals.set(descriptor, signal);
      const processor = new BundleProcessor(
        descriptor,
        noDataChannel,
        kept,
        Object.values(SOURCE_URNS),
      );
      processors.push(processor);
      // What `processor.process` does, less the debug line that it prints on stdout.
      const ordered = processor.topologicallyOrderedOperators;
      for (const operator of ordered.toReversed()) await operator.startBundle();
      for (const operator of ordered) await operator.finishBundle();
    }
    return countersOf(processors);
  } finally {
    clearInterval(timer);
  }
}
