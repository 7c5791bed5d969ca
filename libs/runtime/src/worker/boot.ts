// What a runner starts on each worker machine: the program behind /opt/apache/beam/boot.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { promisify } from 'node:util';
import { Client, credentials, Metadata } from '@grpc/grpc-js';
import { type ProvisionInfo, ProvisionServiceClient, Worker } from '../sdk/internals';
import { concealed, concealFailures } from './conceal-failures';
import { forwardLogs } from './forward-logs';
import { resetCountersBetweenBundles } from './repairs/counter-reset';
import { labelCounters } from './repairs/counter-labels';
import { untilRunnerHangsUp } from './repairs/hang-up';
import { answerEveryInstruction } from './repairs/instructions';
import { acceptLargeMessages } from './repairs/large-messages';
import { keepInputInOrder } from './repairs/ordered-input';
import { sendOutputOnce } from './repairs/send-once';
import { makeInputSplittable } from './repairs/splittable-input';
import { identifyWorker } from './repairs/worker-id';

const REPAIRS = [
  keepInputInOrder,
  sendOutputOnce,
  acceptLargeMessages,
  labelCounters,
  resetCountersBetweenBundles,
  answerEveryInstruction,
  makeInputSplittable,
  identifyWorker,
];
/** A runner's services may start after its workers do. */
const CONNECT_TIMEOUT_MS = 120_000;

export interface BootFlags {
  id: string;
  /** Absent for a sibling, which is told its endpoints. */
  provisionEndpoint?: string;
  controlEndpoint?: string;
  loggingEndpoint?: string;
}

export function applyRepairs(): void {
  for (const repair of REPAIRS) repair();
}

function provision(id: string, endpoint: string): Promise<ProvisionInfo | undefined> {
  const client = new ProvisionServiceClient(endpoint, credentials.createInsecure());
  const metadata = new Metadata({ waitForReady: true });
  metadata.add('worker_id', id);
  return new Promise<ProvisionInfo | undefined>((resolve, reject) => {
    const options = { deadline: Date.now() + CONNECT_TIMEOUT_MS };
    client.getProvisionInfo({}, metadata, options, (error, response) =>
      error ? reject(error) : resolve(response?.info),
    );
  }).finally(() => client.close());
}

export async function connectWorker(id: string, controlUrl: string): Promise<Worker> {
  // Clients of one address share their connection, so the worker's own finds it open.
  const client = new Client(controlUrl, credentials.createInsecure());
  await promisify(client.waitForReady.bind(client))(Date.now() + CONNECT_TIMEOUT_MS);
  return new Worker(id, { controlUrl });
}

/** An exception outside any step, as from a promise that an author did not await. */
const strayFailure = (): Promise<never> =>
  new Promise((_, reject) =>
    process.on('uncaughtException', (error) => void concealed(error).then(reject)),
  );

/** Runs one worker in this process and one in a child for each sibling, until any of them ends. */
export async function boot(program: string, flags: BootFlags): Promise<void> {
  const info = flags.provisionEndpoint
    ? await provision(flags.id, flags.provisionEndpoint)
    : undefined;
  const controlUrl = info?.controlEndpoint?.url || flags.controlEndpoint;
  const loggingUrl = info?.loggingEndpoint?.url || flags.loggingEndpoint;
  if (!controlUrl)
    throw new Error('Neither the runner nor --control_endpoint names a control endpoint.');

  const endpoints = [
    `--control_endpoint=${controlUrl}`,
    ...(loggingUrl ? [`--logging_endpoint=${loggingUrl}`] : []),
  ];
  const siblings = (info?.siblingWorkerIds ?? []).map((id) =>
    spawn(process.execPath, [program, `--id=${id}`, ...endpoints], { stdio: 'inherit' }),
  );
  process.on('exit', () => siblings.forEach((sibling) => sibling.kill()));
  process.on('SIGTERM', () => process.exit(143));

  concealFailures();
  applyRepairs();
  if (loggingUrl) forwardLogs(flags.id, loggingUrl);
  // The SDK writes a debug line for each bundle.
  console.debug = () => undefined;

  await Promise.race([
    connectWorker(flags.id, controlUrl).then(untilRunnerHangsUp),
    strayFailure(),
    ...siblings.map(async (sibling) => {
      const [status, signal] = (await once(sibling, 'exit')) as [number | null, string | null];
      if (status !== 0)
        throw new Error(`A sibling worker ended with ${signal ?? `status ${status}`}.`);
    }),
  ]);
}
