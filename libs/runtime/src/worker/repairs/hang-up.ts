// The SDK's worker stays alive after its runner has gone, and after losing a stream that it needs:
// its bundles then wait for ever. A worker that exits is started again by its runner.
import type { EventEmitter } from 'node:events';
import type { Worker } from '../../sdk/internals';

/** Resolves when the runner ends the control stream, and rejects when a stream in use breaks. */
export function untilRunnerHangsUp(worker: Worker): Promise<void> {
  return new Promise((resolve, reject) => {
    worker.controlChannel.on('error', reject).on('end', resolve);

    function watching<Channel>(
      channels: Map<string, Channel>,
      open: (endpoint: string) => Channel,
      streamOf: (channel: Channel) => EventEmitter,
      name: string,
    ): typeof open {
      return (endpoint) => {
        if (channels.has(endpoint)) return open(endpoint);
        const onLoss = (cause?: Error): void => {
          if (worker.activeBundleProcessors.size > 0)
            return reject(new Error(`The runner’s ${name} stream broke in mid-bundle.`, { cause }));
          // A runner that is shutting down closes these first. A further bundle gets new ones.
          if (channels.get(endpoint) === channel) channels.delete(endpoint);
          worker.bundleProcessors.clear();
        };
        const channel = open(endpoint);
        streamOf(channel).on('error', onLoss).on('end', onLoss);
        return channel;
      };
    }

    const { dataChannels, stateChannels, getDataChannel, getStateChannel } = worker;
    worker.getDataChannel = watching(
      dataChannels,
      getDataChannel.bind(worker),
      ({ dataChannel }) => dataChannel,
      'data',
    );
    worker.getStateChannel = watching(
      stateChannels,
      getStateChannel.bind(worker),
      ({ stateChannel }) => stateChannel,
      'state',
    );
  });
}
