// The SDK's sink replaces its buffer only after an await. Once the buffer passes 1 MB, every further
// output of the same call sends all of it again.

import { Writer } from 'protobufjs';
import {
  Context,
  fnApi,
  type IDataChannel,
  operators,
  type WindowedValue,
} from '../../sdk/internals';

const FLUSH_BYTES = 1e6;

export function sendOutputOnce(): void {
  operators.registerOperatorConstructor(
    'beam:runner:sink:v1',
    (transformId, transform, context) => {
      const port = fnApi.RemoteGrpcPort.fromBinary(transform.spec!.payload);
      const coder = context.pipelineContext.getCoder(port.coderId);
      const channel = context.getDataChannel(port.apiServiceDescriptor!.url);
      let out: IDataChannel;
      let buffer = new Writer();

      // This must not wait for the runner to read: Flink does so only once the bundle has been reported done.
      function flush(): Promise<void> {
        const bytes = buffer.finish();
        buffer = new Writer();
        return out.sendData(bytes);
      }

      return {
        transformId,
        async startBundle() {
          out = channel.getSendChannel(context.getBundleId(), transformId);
        },
        process(value: WindowedValue<unknown>) {
          coder.encode(value, buffer, Context.needsDelimiters);
          return buffer.len > FLUSH_BYTES ? flush() : operators.NonPromise;
        },
        async finishBundle() {
          if (buffer.len > 0) await flush();
          out.close();
        },
      };
    },
  );
}
