// The SDK's gRPC clients keep the default limit of 4 MiB, which one group or side input can exceed.
import { type ChannelCredentials, Client, type ClientOptions } from '@grpc/grpc-js';
import { BeamFnControlClient, BeamFnDataClient, BeamFnStateClient } from '../../sdk/internals';

class UnlimitedClient extends Client {
  constructor(address: string, credentials: ChannelCredentials, options?: ClientOptions) {
    super(address, credentials, { ...options, 'grpc.max_receive_message_length': -1 });
  }
}

export function acceptLargeMessages(): void {
  // The SDK constructs these itself, but `super(...)` in them goes to whatever they now extend.
  for (const client of [BeamFnControlClient, BeamFnDataClient, BeamFnStateClient]) {
    Object.setPrototypeOf(client, UnlimitedClient);
  }
}
