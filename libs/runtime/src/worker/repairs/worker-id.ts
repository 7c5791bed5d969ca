// The SDK asks for a stage's description without saying who asks, and Prism then fails the bundle.
import { Metadata } from '@grpc/grpc-js';
import { BeamFnControlClient, type fnApi, Worker } from '../../sdk/internals';

export function identifyWorker(): void {
  const { process } = Worker.prototype;
  const { getProcessBundleDescriptor } = BeamFnControlClient.prototype;
  Worker.prototype.process = function (this: Worker, request: fnApi.InstructionRequest) {
    const metadata = new Metadata();
    metadata.add('worker_id', this['id']);
    this.controlClient.getProcessBundleDescriptor = (input, reply) =>
      getProcessBundleDescriptor.call(this.controlClient, input, metadata, reply as never);
    return process.call(this, request);
  };
}
