import { setTimeout } from 'node:timers/promises';
import { UserError } from '@headrace/base';
import { dataflowRequest, explainCloudError, statusOf, wasRefused } from '@headrace/io';
import type { Launch } from '../job/prepare-run';
import { remoteFailure } from '../job/remote-failure';
import { stageJob } from './job-document';
import { type JobSettings, jobSettings } from './job-settings';
import { imageOfTemplate, launchRequest, publishedTemplate } from './template';

interface DataflowJob {
  id: string;
  name?: string;
  currentState?: string;
  clientRequestId?: string;
}

type Call = <T>(
  action: string,
  method: 'GET' | 'POST' | 'PUT',
  path: string,
  data?: object,
) => Promise<T>;

const ENDED = ['DONE', 'FAILED', 'CANCELLED', 'UPDATED', 'DRAINED'];
const LONGEST_POLL_MS = 10_000;

/** Sends the request that starts the job. From then on the job may outlive this process. */
async function start(
  launch: Launch,
  { jobName }: JobSettings,
  call: Call,
  path: string,
  body: object,
): Promise<DataflowJob> {
  launch.isDetached = true;
  try {
    const reply = await call<DataflowJob & { job?: DataflowJob }>(
      `start the job ${jobName}`,
      'POST',
      path,
      body,
    );
    return reply.job ?? reply;
  } catch (error) {
    const { cause } = error as Error;
    launch.isDetached = !wasRefused(cause);
    // A made-up name can only be taken by an earlier try of this very request.
    if (statusOf(cause) !== 409 || launch.settings.jobName) throw error;
    const { jobs = [] } = await call<{ jobs?: DataflowJob[] }>(
      `find the job ${jobName}`,
      'GET',
      `jobs?name=${jobName}`,
    );
    const ours = jobs.find(({ name }) => name === jobName);
    if (ours) return ours;
    throw error;
  }
}

async function submit(launch: Launch, settings: JobSettings, call: Call): Promise<string> {
  const { flexTemplate, sdkContainerImage, jobName } = settings;
  if (flexTemplate) {
    const spec =
      flexTemplate === 'published'
        ? publishedTemplate(launch, 'a gs:// path to --flex-template')
        : flexTemplate;
    const request = launchRequest(launch, settings, spec);
    return (await start(launch, settings, call, 'flexTemplates:launch', request)).id;
  }
  const image =
    sdkContainerImage ??
    (await imageOfTemplate(publishedTemplate(launch, '--sdk-container-image'), launch.job.cloud));
  const created = await start(
    launch,
    settings,
    call,
    'jobs',
    await stageJob(launch, settings, image),
  );
  // Dataflow answers with the other job when an active one has this name.
  if ((created.clientRequestId ?? launch.job.id) === launch.job.id) return created.id;
  throw new UserError(
    `A job called ${jobName} is running already. Wait for it, or pass another --job-name.`,
  );
}

async function follow(id: string, { signal, onStatus }: JobSettings, call: Call): Promise<string> {
  let state = '';
  let isCancelled = false;
  for (let delay = 100; ; delay = Math.min(delay * 2, LONGEST_POLL_MS)) {
    const { currentState = '' } = await call<DataflowJob>(
      `follow the job ${id}, which may still be running`,
      'GET',
      `jobs/${id}`,
    );
    const latest = currentState.replace('JOB_STATE_', '');
    if (latest !== state) onStatus?.(`The job is ${(state = latest).toLowerCase()}.`);
    if (ENDED.includes(state)) return state;
    if (signal?.aborted && !isCancelled) {
      onStatus?.('Cancelling the job. Press Ctrl-C again to stop waiting.');
      await call(`cancel the job ${id}`, 'PUT', `jobs/${id}`, {
        requestedState: 'JOB_STATE_CANCELLED',
      });
      [isCancelled, delay] = [true, 100];
    }
    await setTimeout(delay, undefined, isCancelled ? {} : { signal }).catch(() => undefined);
  }
}

/** Submits the graph or launches a template, follows the job, and cancels it when interrupted. */
export async function runOnDataflow(launch: Launch): Promise<void> {
  const settings = jobSettings(launch);
  const { project, region, signal, onStatus } = settings;
  const call: Call = (action, method, path, data) =>
    dataflowRequest<never>(launch.job.cloud, method, `locations/${region}/${path}`, data).catch(
      (error: unknown) => {
        throw explainCloudError(error, action);
      },
    );

  signal?.throwIfAborted();
  const id = await submit(launch, settings, call);
  onStatus?.(`https://console.cloud.google.com/dataflow/jobs/${region}/${id}?project=${project}`);
  const state = await follow(id, settings, call);
  launch.isDetached = false;
  if (state === 'DONE') return;
  signal?.throwIfAborted();

  const path = `jobs/${id}/messages?minimumImportance=JOB_MESSAGE_ERROR`;
  const { jobMessages = [] } = await call<{ jobMessages?: { messageText: string }[] }>(
    `read why the job ${id} failed`,
    'GET',
    path,
  );
  throw remoteFailure('Dataflow', [
    `it is ${state.toLowerCase()}.`,
    ...jobMessages.map(({ messageText }) => messageText),
  ]);
}
