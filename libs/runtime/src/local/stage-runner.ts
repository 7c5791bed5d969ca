// Runs bundles of one stage on the SDK's own operators. What passes between stages is encoded, as on
// any other runner, so an element that cannot travel fails on the laptop too.
import type { Counters } from '../runner';
import { abortSignals } from '../sdk/async-do-fn-operator';
import { countersIn } from '../sdk/counters';
import { inGlobalWindow } from '../sdk/global-window';
import {
  BundleProcessor,
  fnApi,
  type MaybePromise,
  MetricsShortIdCache,
  operators,
  runnerApi,
  type StateProvider,
} from '../sdk/internals';
import { coderOf, decodeAll, encodeAll } from '../sdk/value-coder';
import { sideInputNames, type Stage } from './stages';

/** Encoded elements, by the id of their collection. */
export type Collections = Record<string, Uint8Array[]>;

/** Everything that a thread needs to run any bundle of a stage. It is plain data. */
export interface StageWork {
  components: runnerApi.Components;
  stage: Stage;
  sideInputs: Collections;
  bundles: { collection: string; elements: Uint8Array[] }[];
}

export interface BundleResult {
  kept: Collections;
  counters: Counters;
}

/** Starts each bundle's graph, and ends it wherever a collection is kept. */
const [SOURCE_URN, KEEP_URN] = ['headrace:local:source:v1', 'headrace:local:keep:v1'];

for (const urn of [SOURCE_URN, KEEP_URN]) {
  operators.registerOperatorConstructor(urn, (transformId, { inputs }, context) => ({
    transformId,
    startBundle: () => Promise.resolve(),
    finishBundle: () => Promise.resolve(),
    process({ value }) {
      const collection = inputs['main']!;
      const coder = context.pipelineContext.getCoder(
        context.descriptor.pcollections[collection]!.coderId,
      );
      ((context.getStateProvider() as StageRunner).kept[collection] ??= []).push(
        encodeAll([value], coder),
      );
      return operators.NonPromise;
    },
  }));
}

const edge = (urn: string, ends: Partial<runnerApi.PTransform>): runnerApi.PTransform =>
  runnerApi.PTransform.create({ ...ends, spec: { urn, payload: new Uint8Array() } });

function describe({ components, stage }: StageWork, source: string): fnApi.ProcessBundleDescriptor {
  const pcollections = { ...components.pcollections };
  const transforms: Stage['transforms'] = {
    source: edge(SOURCE_URN, { outputs: { main: source } }),
  };
  for (const [id, transform] of Object.entries(stage.transforms)) {
    const inputs = { ...transform.inputs };
    // Under its own name, the SDK would send a side input's elements in as main input too.
    for (const name of sideInputNames(transform)) {
      pcollections[`side ${inputs[name]}`] = pcollections[inputs[name]!]!;
      inputs[name] = `side ${inputs[name]}`;
    }
    transforms[id] = { ...transform, inputs };
  }
  for (const main of stage.kept) {
    // The SDK takes a transform without outputs for a composite, and would skip it.
    transforms[`keep ${main}`] = edge(KEEP_URN, {
      inputs: { main },
      outputs: { main: `kept ${main}` },
    });
  }
  return { ...fnApi.ProcessBundleDescriptor.create(), ...components, pcollections, transforms };
}

function noDataChannel(): never {
  throw new Error('A local stage has no data channel.');
}

export class StageRunner implements StateProvider {
  kept: Collections = {};
  private processor: BundleProcessor | undefined;
  private readonly decoded = new Map<string, unknown>();

  constructor(
    private readonly work: StageWork,
    private readonly signal?: AbortSignal,
  ) {}

  async run(index: number): Promise<BundleResult> {
    const { collection, elements } = this.work.bundles[index]!;
    const descriptor = describe(this.work, collection);
    if (this.signal) abortSignals.set(descriptor, this.signal);
    const processor = (this.processor = new BundleProcessor(descriptor, noDataChannel, this, [
      SOURCE_URN,
    ]));
    const coder = coderOf(this.work.components, collection);

    // What `processor.process` does, less the debug line that it prints on stdout.
    const ordered = processor.topologicallyOrderedOperators;
    for (const operator of ordered.toReversed()) await operator.startBundle();
    for (const value of decodeAll(Buffer.concat(elements), coder)) {
      await processor.receivers.get(collection)!.receive(inGlobalWindow(value));
    }
    for (const operator of ordered) await operator.finishBundle();

    const result = { kept: this.kept, counters: this.counters() };
    [this.kept, this.processor] = [{}, undefined];
    return result;
  }

  /** Those of the bundle that is running. */
  counters(): Counters {
    const ids = new MetricsShortIdCache();
    return countersIn(
      [...(this.processor?.monitoringData(ids) ?? [])].map(([id, payload]) =>
        ids.asMonitoringInfo(id, payload),
      ),
    );
  }

  getState<T>({ type }: fnApi.StateKey, decode: (data: Uint8Array) => T): MaybePromise<T> {
    if (type.oneofKind !== 'iterableSideInput') throw new Error('Only side inputs are supported.');
    const { transformId, sideInputId } = type.iterableSideInput;
    const key = `${transformId} ${sideInputId}`;
    const collection = this.work.stage.transforms[transformId]!.inputs[sideInputId]!;
    if (!this.decoded.has(key))
      this.decoded.set(key, decode(Buffer.concat(this.work.sideInputs[collection]!)));
    return { type: 'value', value: this.decoded.get(key) as T };
  }
}
