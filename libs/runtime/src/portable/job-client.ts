// Beam's job API. The SDK's own client prints debug lines, and never tells why a job failed.
import { setTimeout } from 'node:timers/promises';
import { credentials } from '@grpc/grpc-js';
import { GrpcTransport } from '@protobuf-ts/grpc-transport';
import { UserError } from '@headrace/base';
import { remoteFailure } from '../job/remote-failure';
import type { RunControls } from '../runner';
import { countersIn } from '../sdk/counters';
import {
  ArtifactStagingServiceClient,
  jobApi,
  JobServiceClient,
  type runnerApi,
  Struct,
} from '../sdk/internals';

const { DONE, FAILED, CANCELLED } = jobApi.JobState_Enum;
const POLL_MS = 200;
const CALL = { timeout: 60_000 };

const connect = (host: string): GrpcTransport =>
  new GrpcTransport({
    host,
    channelCredentials: credentials.createInsecure(),
    clientOptions: { 'grpc.max_receive_message_length': -1 },
  });

/** There are none, but a server waits to be told so. The SDK's own offer never ends on Prism. */
async function offerNoArtifacts(endpoint: string, stagingToken: string): Promise<void> {
  const transport = connect(endpoint);
  const call = new ArtifactStagingServiceClient(transport).reverseArtifactRetrievalService(CALL);
  const send = (response: Parameters<typeof call.requests.send>[0]['response']): void =>
    void call.requests.send({ stagingToken, isLast: false, response }).catch(() => undefined);
  call.responses.onMessage(() =>
    send({ oneofKind: 'resolveArtifactResponse', resolveArtifactResponse: { replacements: [] } }),
  );
  send({ oneofKind: undefined });
  await call.status.finally(() => transport.close());
}

async function submit(
  client: JobServiceClient,
  graph: runnerApi.Pipeline,
  options: Record<string, string>,
): Promise<string> {
  const urns = Object.entries(options).map(([name, value]) => [`beam:option:${name}:v1`, value]);
  const request = {
    pipeline: graph,
    jobName: options['job_name']!,
    pipelineOptions: Struct.fromJson(Object.fromEntries(urns)),
  };
  const prepared = await client.prepare(request, CALL).response;
  if (prepared.artifactStagingEndpoint)
    await offerNoArtifacts(prepared.artifactStagingEndpoint.url, prepared.stagingSessionToken);
  const start = { preparationId: prepared.preparationId, retrievalToken: '' };
  return (await client.run(start, CALL).response).jobId;
}

async function follow(
  client: JobServiceClient,
  runner: string,
  jobId: string,
  { signal, onCounters }: RunControls,
): Promise<void> {
  let state: jobApi.JobState_Enum;
  while (
    ![DONE, FAILED, CANCELLED].includes(
      (state = (await client.getState({ jobId }, CALL).response).state),
    )
  ) {
    if (signal?.aborted) {
      await client.cancel({ jobId }, CALL);
      signal.throwIfAborted();
    }
    await setTimeout(POLL_MS);
  }
  if (state === DONE) {
    const { metrics } = await client.getJobMetrics({ jobId }, CALL).response;
    return onCounters?.(countersIn(metrics?.attempted ?? []));
  }

  // The stream replays the job's messages, and ends because the job has.
  const messages = state === CANCELLED ? ['it was cancelled.'] : [];
  for await (const { response } of client.getMessageStream({ jobId }, CALL).responses) {
    if (response.oneofKind === 'messageResponse')
      messages.push(response.messageResponse.messageText);
  }
  throw remoteFailure(runner, messages);
}

/** Runs a graph on the job server at `endpoint`, to its end. */
export async function runOnJobServer(
  { runner, endpoint }: { runner: string; endpoint: string },
  graph: runnerApi.Pipeline,
  options: Record<string, string>,
  controls: RunControls,
): Promise<void> {
  const transport = connect(endpoint);
  try {
    const client = new JobServiceClient(transport);
    const jobId = await submit(client, graph, options);
    controls.onStatus?.(`The job is running on ${runner}.`);
    await follow(client, runner, jobId, controls);
  } catch (error) {
    if ((error as Error).name !== 'RpcError') throw error;
    throw new UserError(
      `The job server at ${endpoint} failed, or cannot be reached: ${(error as Error).message}`,
      { cause: error },
    );
  } finally {
    transport.close();
  }
}
