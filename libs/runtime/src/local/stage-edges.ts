// The operators at the two ends of a local stage. What passes between stages is encoded, as on any
// other runner, so an element that cannot travel fails on the laptop too.
import type { WindowedValue } from 'apache-beam';
import { inGlobalWindow } from '../sdk/global-window';
import {
  type Coder,
  type fnApi,
  type MaybePromise,
  operators,
  type runnerApi,
  type StateProvider,
} from '../sdk/internals';
import { decodeAll, encodeAll } from '../sdk/value-coder';
import type { Keyed } from '../graph/primitives';

export const KEEP_URN = 'headrace:local:keep:v1';
export const SOURCE_URNS = {
  impulse: 'headrace:local:impulse:v1',
  group: 'headrace:local:group:v1',
  replay: 'headrace:local:replay:v1',
};

/** The collections kept between stages. It also serves them as side inputs. */
export class KeptCollections implements StateProvider {
  private readonly encoded = new Map<string, Uint8Array[]>();

  constructor(private readonly components: runnerApi.Components) {}

  elementsOf(collection: string): Uint8Array[] {
    if (!this.encoded.has(collection)) this.encoded.set(collection, []);
    return this.encoded.get(collection)!;
  }

  getState<T>({ type }: fnApi.StateKey, decode: (data: Uint8Array) => T): MaybePromise<T> {
    if (type.oneofKind !== 'iterableSideInput') throw new Error('Only side inputs are supported.');
    const { transformId, sideInputId } = type.iterableSideInput;
    const collection = this.components.transforms[transformId]!.inputs[sideInputId]!;
    return { type: 'value', value: decode(Buffer.concat(this.elementsOf(collection))) };
  }
}

/** Each edge names its kept collection in its payload. */
function keptBy(
  { spec }: runnerApi.PTransform,
  context: operators.OperatorContext,
): { elements: Uint8Array[]; coder: Coder<unknown> } {
  const collection = Buffer.from(spec!.payload).toString();
  return {
    elements: (context.getStateProvider() as KeptCollections).elementsOf(collection),
    coder: context.pipelineContext.getCoder(context.descriptor.pcollections[collection]!.coderId),
  };
}

function* replay({ elements, coder }: ReturnType<typeof keptBy>): Generator<unknown> {
  for (const bytes of elements) yield* decodeAll(bytes, coder);
}

function groups(pairs: Iterable<unknown>): Keyed<unknown[]>[] {
  const byKey = new Map<string, Keyed<unknown[]>>();
  for (const { key, value } of pairs as Iterable<Keyed<unknown>>) {
    const identity = JSON.stringify(key);
    if (!byKey.has(identity)) byKey.set(identity, { key, value: [] });
    byKey.get(identity)!.value.push(value);
  }
  return [...byKey.values()];
}

function registerSource(
  urn: string,
  values: (...edge: Parameters<typeof keptBy>) => Iterable<unknown>,
): void {
  operators.registerOperatorConstructor(urn, (transformId, transform, context) => ({
    transformId,
    startBundle: () => Promise.resolve(),
    process: () => operators.NonPromise,
    async finishBundle() {
      const receiver = context.getReceiver(Object.values(transform.outputs)[0]);
      for (const value of values(transform, context)) await receiver.receive(inGlobalWindow(value));
    },
  }));
}

registerSource(SOURCE_URNS.impulse, () => [new Uint8Array()]);
registerSource(SOURCE_URNS.replay, (...edge) => replay(keptBy(...edge)));
registerSource(SOURCE_URNS.group, (...edge) => groups(replay(keptBy(...edge))));

operators.registerOperatorConstructor(KEEP_URN, (transformId, transform, context) => {
  const { elements, coder } = keptBy(transform, context);
  return {
    transformId,
    startBundle: () => Promise.resolve(),
    process({ value }: WindowedValue<unknown>) {
      elements.push(encodeAll([value], coder));
      return operators.NonPromise;
    },
    finishBundle: () => Promise.resolve(),
  };
});
