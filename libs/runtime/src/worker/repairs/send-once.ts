// The SDK's sink replaces its buffer only after an await. Once the buffer passes 1 MB, every further
// output of the same call sends all of it again.
import { once } from 'node:events';
import type { WindowedValue } from 'apache-beam';
import { Writer } from 'protobufjs';
import { Context, fnApi, operators } from '../../sdk/internals';

const FLUSH_BYTES = 1e6;

export function sendOutputOnce(): void {
  operators.registerOperatorConstructor(
    'beam:runner:sink:v1',
    (transformId, transform, context) => {
      const port = fnApi.RemoteGrpcPort.fromBinary(transform.spec!.payload);
      const coder = context.pipelineContext.getCoder(port.coderId);
      const { dataChannel } = context.getDataChannel(port.apiServiceDescriptor!.url);
      let buffer = new Writer();
      let drained: Promise<unknown> | undefined;

      async function flush(isLast: boolean): Promise<void> {
        const address = { instructionId: context.getBundleId(), transformId };
        const data = [{ ...address, data: buffer.finish(), isLast: false }];
        buffer = new Writer();
        if (isLast) data.push({ ...address, data: new Uint8Array(), isLast });
        // Waiting here keeps a fast step from piling its output up in memory.
        if (dataChannel.write({ data, timers: [] })) return;
        await (drained ??= once(dataChannel, 'drain').finally(() => (drained = undefined)));
      }

      return {
        transformId,
        startBundle: () => Promise.resolve(),
        process(value: WindowedValue<unknown>) {
          coder.encode(value, buffer, Context.needsDelimiters);
          return buffer.len > FLUSH_BYTES ? flush(false) : operators.NonPromise;
        },
        finishBundle: () => flush(true),
      };
    },
  );
}
