// The one way into the SDK, because the order of loading matters: the shim first, then the SDK's
// entry module, or a circular import among its inner ones throws.
import './old-util';

export {
  counter,
  extractName,
  flatten,
  GlobalWindow,
  impulse,
  P,
  parDo,
  Root,
  split,
  withName,
} from 'apache-beam';
export type { PCollection, PValue, WindowedValue } from 'apache-beam';
export { Context, globalRegistry } from 'apache-beam/coders/coders';
export type { Coder } from 'apache-beam/coders/coders';
export { KVCoder, PaneInfoCoder } from 'apache-beam/coders/required_coders';
export { StrUtf8Coder } from 'apache-beam/coders/standard_coders';
export { Pipeline, PipelineContext } from 'apache-beam/internal/pipeline';
export * as fnApi from 'apache-beam/proto/beam_fn_api';
export * as runnerApi from 'apache-beam/proto/beam_runner_api';
export { groupByKey, withCoderInternal } from 'apache-beam/transforms/internal';
export {
  aggregateMetrics,
  MetricsContainer,
  MetricsShortIdCache,
} from 'apache-beam/worker/metrics';
export * as operators from 'apache-beam/worker/operators';
export { createSideInputInfo, createStateKey } from 'apache-beam/worker/pardo_context';
export type { MaybePromise, StateProvider } from 'apache-beam/worker/state';
export { BundleProcessor, Worker } from 'apache-beam/worker/worker';
export { asDockerEnvironment } from 'apache-beam/internal/environments';
export { ArtifactStagingServiceClient } from 'apache-beam/proto/beam_artifact_api.client';
export {
  BeamFnControlClient,
  BeamFnDataClient,
  BeamFnLoggingClient,
  BeamFnStateClient,
} from 'apache-beam/proto/beam_fn_api.grpc-client';
export * as jobApi from 'apache-beam/proto/beam_job_api';
export { JobServiceClient } from 'apache-beam/proto/beam_job_api.client';
export type { ProvisionInfo } from 'apache-beam/proto/beam_provision_api';
export { ProvisionServiceClient } from 'apache-beam/proto/beam_provision_api.grpc-client';
export { Struct } from 'apache-beam/proto/google/protobuf/struct';
export { type IDataChannel, MultiplexingDataChannel } from 'apache-beam/worker/data';
