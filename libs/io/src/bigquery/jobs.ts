import { setTimeout } from 'node:timers/promises';
import { type Cloud, statusOf } from '../google/cloud';
import { backOff } from '../google/deadline';
import { type BigQueryJob, request } from './api';
import { FailedJobError, isPassing, jobName, LostJobError } from './job-errors';

const ATTEMPTS = 4;
/** BigQuery's own limit for running a query or a load. This one counts the time in its queue too. */
const JOB_HOURS = 6;
const JOB_TIMEOUT_MS = JOB_HOURS * 3_600_000;
/** BigQuery only tries to stop a job at its time-out, so the wait has an end of its own. */
const GRACE_MS = 600_000;
const CANCEL_MS = 10_000;

type Reference = BigQueryJob['jobReference'];

/** The configuration of a job that runs GoogleSQL. */
export const queryJob = (sql: string, settings?: object): object => ({
  query: { query: sql, useLegacySql: false, ...settings },
});

/** Has BigQuery judge a job without running it, which is free. It fails where the job would be refused. */
export const dryRun = (
  cloud: Cloud,
  location: string | undefined,
  configuration: object,
  signal?: AbortSignal,
): Promise<Partial<BigQueryJob>> =>
  request(cloud, '/jobs', {
    json: {
      jobReference: location ? { projectId: cloud.project, location } : undefined,
      configuration: { ...configuration, dryRun: true },
    },
    signal,
  });

export const getJob = (cloud: Cloud, job: Reference, signal?: AbortSignal): Promise<BigQueryJob> =>
  request(cloud, `/jobs/${job.jobId}`, { qs: { location: job.location }, signal });

/** Whatever an insert answers, an earlier try may have got through. Only asking for the job tells. */
async function start(
  cloud: Cloud,
  job: Reference,
  configuration: object,
  signal?: AbortSignal,
): Promise<BigQueryJob> {
  const json = {
    jobReference: { projectId: cloud.project, ...job },
    configuration: { ...configuration, jobTimeoutMs: String(JOB_TIMEOUT_MS) },
  };
  return request<BigQueryJob>(cloud, '/jobs', { json, signal }).catch((refusal: unknown) =>
    getJob(cloud, job, signal).catch((error: unknown) => {
      const status = statusOf(refusal);
      // An insert that got no answer may yet arrive.
      if (statusOf(error) === 404 && status !== undefined && status !== 409) throw refusal;
      throw new LostJobError(jobName(cloud.project, job), status === 409 ? error : refusal);
    }),
  );
}

/** Returns whether the job is known to be stopping, or never to have started. */
async function cancel(cloud: Cloud, { jobId, location }: Reference): Promise<boolean> {
  const options = { qs: { location }, json: {}, signal: AbortSignal.timeout(CANCEL_MS) };
  const ask = (): Promise<unknown> => request(cloud, `/jobs/${jobId}/cancel`, options);
  // The insert may still have been on its way.
  return ask()
    .catch(() => backOff(cloud, 1).then(ask))
    .then(
      () => true,
      (error: unknown) => statusOf(error) === 404,
    );
}

/** One try under this very id. With no configuration, waits for a job that exists. */
export async function finishJob(
  cloud: Cloud,
  reference: Reference,
  configuration: object | undefined,
  signal?: AbortSignal,
): Promise<BigQueryJob> {
  signal?.throwIfAborted();
  const lastMoment = Date.now() + JOB_TIMEOUT_MS + GRACE_MS;
  const lostTrack = (cause: unknown): never => {
    throw new LostJobError(jobName(cloud.project, reference), cause);
  };
  try {
    let job = await (configuration
      ? start(cloud, reference, configuration, signal)
      : getJob(cloud, reference, signal).catch(lostTrack));
    reference = { ...reference, location: job.jobReference.location ?? reference.location };
    for (let delay = 100; job.status.state !== 'DONE'; delay = Math.min(delay * 2, 5000)) {
      if (Date.now() > lastMoment) {
        await cancel(cloud, reference);
        lostTrack(new Error(`it still ran after ${JOB_HOURS} hours, and was asked to stop`));
      }
      await setTimeout(delay, undefined, { signal });
      job = await getJob(cloud, reference, signal).catch(lostTrack);
    }
    return job;
  } catch (error) {
    if (!signal?.aborted) throw error;
    if (await cancel(cloud, reference)) throw signal.reason;
    throw new DOMException(
      `Interrupted, but the job may still run. Stop it with \`bq cancel ${jobName(cloud.project, reference)}\`.`,
      'AbortError',
    );
  }
}

/**
 * Runs a job to its end. However often it is called with one id, the job has its effect once.
 * @param signal Cancels the job. A job that changes a table gets none: a cancelled one may still commit.
 */
export async function runJob(
  cloud: Cloud,
  id: string,
  location: string | undefined,
  configuration: object,
  signal?: AbortSignal,
): Promise<BigQueryJob> {
  for (let attempt = 1; ; attempt++) {
    const job = await finishJob(
      cloud,
      { jobId: `${id}_${attempt}`, location },
      configuration,
      signal,
    );
    const { errorResult, errors } = job.status;
    if (!errorResult) return job;
    if (attempt === ATTEMPTS || !isPassing(errorResult))
      throw new FailedJobError(jobName(cloud.project, job.jobReference), errorResult, errors);
    await backOff(cloud, attempt, signal);
  }
}
