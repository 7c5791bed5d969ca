// The SDK's source never says how far it has read, and may give back a whole bundle unread. Dataflow
// sizes its pool by that progress, and uses a second machine only for work that it can take away.
import { setImmediate } from 'node:timers/promises';
import { Reader } from 'protobufjs';
import {
  type Coder,
  Context,
  counter,
  fnApi,
  type MultiplexingDataChannel,
  operators,
  type runnerApi,
  type WindowedValue,
} from '../../sdk/internals';
import { splitPoint } from '../split-point';

const READ_INDEX = 'beam:metric:data_channel:read_index:v1';
/** Steps that never wait would otherwise keep the runner's requests from being read. */
const PAUSE_EVERY_MS = 50;

class SplittableSource implements operators.IOperator {
  private readonly channel: MultiplexingDataChannel;
  private readonly coder: Coder<WindowedValue<unknown>>;
  private readonly receiver: operators.Receiver;
  private readonly readIndex: { update(step: number): void };
  private position: { index: number; stop: number } | undefined;
  private endOfData: Promise<void> = Promise.resolve();

  constructor(
    readonly transformId: string,
    transform: runnerApi.PTransform,
    private readonly context: operators.OperatorContext,
  ) {
    const port = fnApi.RemoteGrpcPort.fromBinary(transform.spec!.payload);
    this.channel = context.getDataChannel(port.apiServiceDescriptor!.url);
    this.coder = context.pipelineContext.getCoder(port.coderId);
    this.receiver = context.getReceiver(Object.values(transform.outputs)[0]);
    const cell = context.metricsContainer.getMetric(transformId, undefined, counter(READ_INDEX));
    const labels = { PTRANSFORM: transformId };
    const info = { ...cell.toEmptyMonitoringInfo(), urn: READ_INDEX, labels };
    this.readIndex = Object.assign(cell, { toEmptyMonitoringInfo: () => info });
  }

  async startBundle(): Promise<void> {
    this.position = { index: -1, stop: Infinity };
    this.readIndex.update(-1);
    this.endOfData = new Promise((close, onError) => {
      void this.channel.registerConsumer(this.context.getBundleId(), this.transformId, {
        sendData: (bytes) => this.read(bytes),
        sendTimers: () => Promise.reject(new Error('A batch pipeline has no timers.')),
        close,
        onError,
      });
    });
  }

  process(): never {
    throw new Error('A source has no step before it.');
  }

  split(
    wish: fnApi.ProcessBundleSplitRequest_DesiredSplit,
  ): fnApi.ProcessBundleSplitResponse_ChannelSplit | undefined {
    if (!this.position) return undefined;
    const stop = splitPoint(this.position, {
      fraction: wish.fractionOfRemainder,
      estimate: Number(wish.estimatedInputElements),
      allowed: wish.allowedSplitPoints.map(Number),
    });
    if (stop === undefined) return undefined;
    this.position.stop = stop;
    return {
      transformId: this.transformId,
      lastPrimaryElement: BigInt(stop - 1),
      firstResidualElement: BigInt(stop),
    };
  }

  async finishBundle(): Promise<void> {
    await this.endOfData;
    // At the end the index is the number of elements read, which a runner checks against its split.
    this.readIndex.update(1);
    this.position = undefined;
  }

  private async read(bytes: Uint8Array): Promise<void> {
    const position = this.position!;
    let nextPause = performance.now() + PAUSE_EVERY_MS;
    for (const reader = new Reader(bytes); reader.pos < reader.len;) {
      if (position.index + 1 >= position.stop) return;
      position.index++;
      this.readIndex.update(1);
      await this.receiver.receive(this.coder.decode(reader, Context.needsDelimiters));
      if (performance.now() < nextPause) continue;
      await setImmediate();
      nextPause = performance.now() + PAUSE_EVERY_MS;
    }
  }
}

export function makeInputSplittable(): void {
  operators.registerOperator('beam:runner:source:v1', SplittableSource);
}
