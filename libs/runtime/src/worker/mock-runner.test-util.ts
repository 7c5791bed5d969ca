import { Server, ServerCredentials, type ServerDuplexStream } from '@grpc/grpc-js';
import { impulse, type PCollection, Root } from 'apache-beam';
import { FullWindowedValueCoder, GlobalWindowCoder } from 'apache-beam/coders/required_coders';
import {
  beamFnControlDefinition,
  beamFnDataDefinition,
  beamFnLoggingDefinition,
  beamFnStateDefinition,
} from 'apache-beam/proto/beam_fn_api.grpc-server';
import { provisionServiceDefinition } from 'apache-beam/proto/beam_provision_api.grpc-server';
import { ProvisionInfo } from 'apache-beam/proto/beam_provision_api';
import { onTestFinished, vi } from 'vitest';
import { inGlobalWindow } from '../sdk/global-window';
import { fnApi, Pipeline } from '../sdk/internals';
import { decodeAll, encodeAll, ValueCoder } from '../sdk/value-coder';

const coder = new FullWindowedValueCoder(new ValueCoder(), new GlobalWindowCoder());

function describeStage(step, url: string) {
  const pipeline = new Pipeline();
  const input = new Root(pipeline).apply(impulse());
  const output: PCollection<unknown> = step(input);
  const port = fnApi.RemoteGrpcPort.toBinary({
    apiServiceDescriptor: { url },
    coderId: pipeline.context.getCoderId(coder),
  });
  const { transforms, ...components } = pipeline.getProto().components;
  return fnApi.ProcessBundleDescriptor.create({
    ...components,
    id: 'stage',
    stateApiServiceDescriptor: { url },
    transforms: {
      ...Object.fromEntries(Object.entries(transforms).slice(1)),
      read: {
        spec: { urn: 'beam:runner:source:v1', payload: port },
        outputs: { out: input.getId() },
      },
      write: {
        spec: { urn: 'beam:runner:sink:v1', payload: port },
        inputs: { in: output.getId() },
      },
    },
  });
}

/** The services that a runner offers a worker, on loopback, for one stage. */
export async function mockRunner(step = (input) => input, siblingWorkerIds: string[] = [], at = 0) {
  const server = new Server({ 'grpc.max_receive_message_length': -1 });
  const controls = new Map<string, ServerDuplexStream<unknown, unknown>>();
  const responses = new Map<string, fnApi.InstructionResponse>();
  const outputs = new Map<string, { values: unknown[]; isClosed?: boolean }>();
  const state = { data: undefined, hasDataBroken: false, bundle: '' };
  /** Who has asked for the stage. */
  const askers = [];

  server.addService(provisionServiceDefinition, {
    getProvisionInfo: (_, reply) =>
      reply(null, { info: ProvisionInfo.create({ controlEndpoint: { url }, siblingWorkerIds }) }),
  });
  server.addService(beamFnControlDefinition, {
    control(call) {
      controls.set(call.metadata.get('worker_id')[0], call);
      call.on('data', (response) => responses.set(response.instructionId, response));
    },
    getProcessBundleDescriptor: ({ metadata }, reply) => {
      askers.push(metadata.get('worker_id')[0]);
      reply(null, describeStage(step, url));
    },
  });
  server.addService(beamFnStateDefinition, {
    state: (call) => call.on('data', () => call.emit('error', new Error('No state is kept.'))),
  });
  server.addService(beamFnDataDefinition, {
    data(call) {
      state.data = call.on('cancelled', () => (state.hasDataBroken = true));
      call.on('data', ({ data }) => {
        for (const chunk of data) {
          const output = outputs.get(chunk.instructionId);
          for (const { value } of decodeAll(chunk.data, coder)) output.values.push(value);
          output.isClosed ||= chunk.isLast;
        }
      });
    },
  });
  const port = await new Promise((resolve) =>
    server.bindAsync(`127.0.0.1:${at}`, ServerCredentials.createInsecure(), (_, bound) =>
      resolve(bound),
    ),
  );
  const url = `127.0.0.1:${port}`;
  const until = <T>(condition: () => T) =>
    vi.waitUntil(condition, { timeout: 60_000, interval: 5 });
  onTestFinished(() => server.forceShutdown());

  async function send(request: object) {
    const instructionId = `i${outputs.size}`;
    outputs.set(instructionId, { values: [] });
    const control = await until(() => [...controls.values()][0]);
    control.write(fnApi.InstructionRequest.create({ instructionId, request }));
    return instructionId;
  }

  return {
    url,
    controls,
    until,
    askers,
    latestBundle: () => state.bundle,
    ask: (request: object) => send(request).then((id) => until(() => responses.get(id))),
    /** Sends each list as a message of its own, the last with the end marker. */
    async runBundle(...messages: unknown[][]) {
      const instructionId = await send({
        oneofKind: 'processBundle',
        processBundle: { processBundleDescriptorId: 'stage', cacheTokens: [] },
      });
      state.bundle = instructionId;
      const data = await until(() => state.data);
      for (const values of messages) {
        const chunk = {
          instructionId,
          transformId: 'read',
          data: encodeAll(values.map(inGlobalWindow), coder),
          isLast: values === messages.at(-1),
        };
        data.write({ data: [chunk], timers: [] });
      }
      const output = outputs.get(instructionId);
      const response = () => responses.get(instructionId);
      // Like Flink, this reads the output only once the bundle has been reported done.
      data.pause();
      await until(() => state.hasDataBroken || response());
      data.resume();
      await until(
        () => state.hasDataBroken || response()?.error || (response() && output.isClosed),
      );
      return { values: [...output.values], response: response() };
    },
  };
}

/** A runner's logging service, which adds what it gets to `lines`. */
export function mockLogging(endpoint: string, lines: unknown[]) {
  const server = new Server();
  server.addService(beamFnLoggingDefinition, {
    logging: (call) =>
      call.on('data', ({ logEntries }) => {
        for (const { severity, message } of logEntries)
          lines.push([call.metadata.get('worker_id')[0], severity, message]);
      }),
  });
  server.bindAsync(endpoint, ServerCredentials.createInsecure(), () => undefined);
  onTestFinished(() => server.forceShutdown());
  return server;
}
