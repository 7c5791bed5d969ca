import { messageOf, UserError } from '@headrace/base';
import { statusOf, wasRefused } from '@headrace/io';
import type { Launch } from '../job/prepare-run';
import { remoteFailure } from '../job/remote-failure';
import { followJob } from './follow-job';
import { stageJob } from './job-document';
import { type JobSettings, jobSettings } from './job-settings';
import { type Call, callsIn, type DataflowJob } from './jobs-api';
import { imageOfTemplate, launchRequest, publishedTemplate } from './template';

/** Sends the request that starts the job. From then on the job may outlive this process. */
async function start(
  launch: Launch,
  { jobName, project, region, signal, onStatus }: JobSettings,
  call: Call,
  path: string,
  body: object,
): Promise<DataflowJob> {
  signal?.throwIfAborted();
  // Ctrl-C does not abort this request: only its answer says which job to cancel.
  const explainWait = (): void =>
    onStatus?.(
      `Waiting for ${jobName} to start, to cancel it. Press Ctrl-C again to stop waiting.`,
    );
  signal?.addEventListener('abort', explainWait);
  launch.isDetached = true;
  // A refusal of the last try says nothing of an earlier one that got no clear answer.
  let isUnsure = false;
  const onFailure = (error: unknown): void => void (isUnsure ||= !wasRefused(error));
  try {
    const reply = await call<DataflowJob & { job?: DataflowJob }>(
      `start the job ${jobName}`,
      'POST',
      path,
      body,
      { onFailure },
    );
    return reply.job ?? reply;
  } catch (error) {
    const { cause } = error as Error;
    launch.isDetached = isUnsure || !wasRefused(cause);
    // A made-up name can only be taken by an earlier try of this very request.
    const ours = launch.isDetached && !launch.settings.jobName && (await findJob(jobName, call));
    if (ours) return ours;
    if (!launch.isDetached || statusOf(cause) === 409) throw error;
    throw new UserError(
      `${messageOf(error)}\nIt may have started all the same. Before you run again, look: gcloud dataflow jobs list --project ${project} --region ${region}`,
      { cause },
    );
  } finally {
    signal?.removeEventListener('abort', explainWait);
  }
}

async function findJob(jobName: string, call: Call): Promise<DataflowJob | undefined> {
  const found = await call<{ jobs?: DataflowJob[] }>(
    `find the job ${jobName}`,
    'GET',
    `jobs?name=${jobName}`,
  ).catch(() => undefined);
  return found?.jobs?.find(({ name }) => name === jobName);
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

/** Submits the graph or launches a template, follows the job, and cancels it when interrupted. */
export async function runOnDataflow(launch: Launch): Promise<void> {
  const settings = jobSettings(launch);
  const { project, region, signal, onStatus } = settings;
  const call = callsIn(launch, region);

  signal?.throwIfAborted();
  const id = await submit(launch, settings, call);
  onStatus?.(`https://console.cloud.google.com/dataflow/jobs/${region}/${id}?project=${project}`);
  const state = await followJob(id, settings, call);
  launch.isDetached = false;
  if (state === 'DONE') return;
  signal?.throwIfAborted();

  const path = `jobs/${id}/messages?minimumImportance=JOB_MESSAGE_ERROR`;
  // That the job failed matters more than that its messages cannot be read.
  const reasons = await call<{ jobMessages?: { messageText: string }[] }>(
    'read why',
    'GET',
    path,
    undefined,
    { signal },
  ).then(
    ({ jobMessages = [] }) => jobMessages.map(({ messageText }) => messageText),
    (error: unknown) => [messageOf(error)],
  );
  throw remoteFailure('Dataflow', [`it is ${state.toLowerCase()}.`, ...reasons]);
}
