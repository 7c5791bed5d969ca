// The SDK handles each data message in an async listener of its own. A later message's end marker
// overtakes a slow earlier one, so the bundle is reported done with most of its input unread.
import {
  type fnApi,
  type IDataChannel,
  MultiplexingDataChannel,
  Worker,
} from '../../sdk/internals';

/** More input than this waits in the runner, not in this process. */
const MAX_QUEUED_BYTES = 64 << 20;

/** The input of one transform in one bundle. It may arrive before its consumer does. */
interface Inbox {
  chunks: fnApi.Elements_Data[];
  consumer?: IDataChannel;
  tail: Promise<void>;
  hasFailed?: boolean;
}

class OrderedDataChannel extends MultiplexingDataChannel {
  private readonly inboxes = new Map<string, Inbox>();
  private queuedBytes = 0;

  constructor(endpoint: string, workerId: string) {
    super(endpoint, workerId);
    this.dataChannel.removeAllListeners('data').on('data', ({ data }: fnApi.Elements) => {
      for (const chunk of data) this.accept(chunk);
    });
    // The SDK only logs this, and its bundles then wait for ever.
    this.dataChannel.on('error', (error: Error) =>
      this.inboxes.forEach(({ consumer }) => consumer?.onError(error)),
    );
  }

  override async registerConsumer(
    bundleId: string,
    transformId: string,
    consumer: IDataChannel,
  ): Promise<void> {
    const inbox = this.inboxOf(bundleId, transformId);
    inbox.consumer = consumer;
    for (const chunk of inbox.chunks.splice(0)) this.accept(chunk);
  }

  /** An inbox goes with its end marker instead, since a failed bundle's input keeps coming. */
  override unregisterConsumer(): void {}

  private inboxOf(bundleId: string, transformId: string): Inbox {
    const key = JSON.stringify([bundleId, transformId]);
    if (!this.inboxes.has(key)) this.inboxes.set(key, { chunks: [], tail: Promise.resolve() });
    return this.inboxes.get(key)!;
  }

  private accept(chunk: fnApi.Elements_Data): void {
    const inbox = this.inboxOf(chunk.instructionId, chunk.transformId);
    const { consumer } = inbox;
    if (!consumer) return void inbox.chunks.push(chunk);

    if ((this.queuedBytes += chunk.data.length) > MAX_QUEUED_BYTES) this.dataChannel.pause();
    inbox.tail = inbox.tail.then(async () => {
      try {
        if (!inbox.hasFailed) await consumer.sendData(chunk.data);
        if (chunk.isLast) consumer.close();
      } catch (error) {
        inbox.hasFailed = true;
        consumer.onError(error as Error);
      }
      if (chunk.isLast)
        this.inboxes.delete(JSON.stringify([chunk.instructionId, chunk.transformId]));
      if ((this.queuedBytes -= chunk.data.length) <= MAX_QUEUED_BYTES) this.dataChannel.resume();
    });
  }
}

export function keepInputInOrder(): void {
  Worker.prototype.getDataChannel = function (this: Worker, endpoint: string) {
    if (!this.dataChannels.has(endpoint))
      this.dataChannels.set(endpoint, new OrderedDataChannel(endpoint, this['id']));
    return this.dataChannels.get(endpoint)!;
  };
}
