// The SDK's DoFns are synchronous, and it drains their output without waiting for the consumers.
// This operator runs the DoFns of `doFn`, and hands every other ParDo to the stock constructor.
import { type Bundle, DO_FN_URN, type DoFnReference, findDoFn } from '../graph/do-fn-registry';
import { GLOBAL_WINDOW, inGlobalWindow } from './global-window';
import {
  counter,
  createSideInputInfo,
  createStateKey,
  operators,
  parDo,
  runnerApi,
  type WindowedValue,
} from './internals';
import { decodeAll } from './value-coder';

type Context = operators.OperatorContext;

/** The local runner's way to interrupt DoFns. Other runners end the worker process instead. */
export const abortSignals = new WeakMap<Context['descriptor'], AbortSignal>();

class AsyncDoFnOperator implements operators.IOperator {
  private readonly reference: DoFnReference;
  private readonly receiver: operators.Receiver;
  private readonly signal: AbortSignal | undefined;
  private bundle: Bundle<unknown, unknown> | undefined;
  private pending: Promise<void> = Promise.resolve();

  constructor(
    readonly transformId: string,
    transform: runnerApi.PTransform,
    payload: runnerApi.ParDoPayload,
    private readonly context: Context,
  ) {
    this.reference = JSON.parse(Buffer.from(payload.doFn!.payload).toString()) as DoFnReference;
    this.receiver = context.getReceiver(Object.values(transform.outputs)[0]);
    this.signal = abortSignals.get(context.descriptor);
  }

  async startBundle(): Promise<void> {
    this.pending = Promise.resolve();
    this.bundle = undefined;
  }

  process({ value }: WindowedValue<unknown>): Promise<void> {
    // A stock operator upstream may send the next element before this one is done.
    return (this.pending = this.pending.then(async () => {
      this.signal?.throwIfAborted();
      return this.send((await this.started()).process(value));
    }));
  }

  async finishBundle(): Promise<void> {
    await this.pending;
    await this.send((await this.started()).finish?.() ?? []);
  }

  /** Not in `startBundle`: Flink may refuse to serve a bundle's side inputs before it has sent input. */
  private async started(): Promise<Bundle<unknown, unknown>> {
    const { metricsContainer } = this.context;
    return (this.bundle ??= findDoFn(this.reference.name)(this.reference.config, {
      sideInputs: await this.readSideInputs(),
      count: (name, amount) =>
        metricsContainer.getMetric(this.transformId, undefined, counter(name)).update(amount),
      signal: this.signal,
    }));
  }

  private async send(outputs: Iterable<unknown> | AsyncIterable<unknown>): Promise<void> {
    for await (const output of outputs) await this.receiver.receive(inGlobalWindow(output));
  }

  private async readSideInputs(): Promise<Record<string, unknown[]>> {
    const { borrowed } = this.reference;
    const ownerId = borrowed?.from ?? this.transformId;
    const owner = this.context.descriptor.transforms[ownerId]!;
    const payload = runnerApi.ParDoPayload.fromBinary(owner.spec!.payload);
    const sides = createSideInputInfo(owner, payload, this.context);

    const sideInputs: Record<string, unknown[]> = {};
    for (const name of Object.keys(borrowed?.names ?? payload.sideInputs)) {
      const id = borrowed?.names[name] ?? name;
      const { windowCoder, elementCoder } = sides.get(id)!;
      const key = createStateKey(
        ownerId,
        payload.sideInputs[id]!.accessPattern!.urn,
        id,
        GLOBAL_WINDOW,
        windowCoder,
      );
      const state = this.context
        .getStateProvider()
        .getState(key, (bytes) => [...decodeAll(bytes, elementCoder)]);
      sideInputs[name] = state.type === 'value' ? state.value : await state.promise;
    }
    return sideInputs;
  }
}

type Construct = Parameters<typeof operators.registerOperatorConstructor>[1];

// The SDK exports no way to look an operator up, but its build records each function's closure.
const { operatorsByUrn } = (
  operators.createOperator as unknown as { __closure(): { operatorsByUrn: Map<string, Construct> } }
).__closure();
const constructStock = operatorsByUrn.get(parDo.urn)!;

operators.registerOperatorConstructor(parDo.urn, (transformId, transform, context) => {
  const payload = runnerApi.ParDoPayload.fromBinary(transform.spec!.payload);
  return payload.doFn?.urn === DO_FN_URN
    ? new AsyncDoFnOperator(transformId, transform, payload, context)
    : constructStock(transformId, transform, context);
});
