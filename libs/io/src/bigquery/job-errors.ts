import { count, messageOf, shorten } from '@headrace/base';
import { statusOf } from '../google/cloud';
import type { BigQueryJob, JobError } from './api';

const CAUSES_SHOWN = 5;
const CAUSE_CHARACTERS = 500;

/** In the form that BigQuery's console and `bq show -j` take. */
export const jobName = (
  project: string | undefined,
  { jobId, location }: BigQueryJob['jobReference'],
): string => `${project}:${location ? `${location}.` : ''}${jobId}`;

/** The job may have run, may be running, or may never have started. */
export class LostJobError extends Error {
  constructor(name: string, cause: unknown) {
    const why = messageOf(cause).replace(/\.?\s*$/, '');
    super(`BigQuery did not tell the end of the job ${name} (${why})`, { cause });
  }
}

/** The job has ended without effect. */
export class FailedJobError extends Error {
  readonly reason: string;

  /** A load's `errorResult` only says that there were errors. They themselves are in `errors`. */
  constructor(name: string, result: JobError, errors: readonly JobError[] = []) {
    const causes = [...new Set(errors.map(({ message }) => message))].filter(
      (message) => message && message !== result.message,
    );
    const more = causes.length - CAUSES_SHOWN;
    super(
      [
        result.message,
        ...causes.slice(0, CAUSES_SHOWN).map((cause) => `  ${shorten(cause, CAUSE_CHARACTERS)}`),
        ...(more > 0 ? [`  And ${count(more, 'other error')}.`] : []),
        `The job is ${name}.`,
      ].join('\n'),
    );
    this.reason = result.reason;
  }
}

/** BigQuery also answers 403 where a quota is used up, which passes. */
export const isDenied = (error: unknown): boolean =>
  error instanceof FailedJobError
    ? error.reason === 'accessDenied'
    : statusOf(error) === 403 && !/quota|exceeded/i.test(messageOf(error));

const PASSING_REASONS = [
  'backendError',
  'internalError',
  'jobBackendError',
  'jobInternalError',
  'rateLimitExceeded',
  'jobRateLimitExceeded',
];
/** Two statements that change one table. Only the words tell this from a mistake in the query. */
const CONFLICT = /due to concurrent update|too many DML statements outstanding/i;

/** Whether a job failed through no fault of its own. It then needs a new id to run again. */
export const isPassing = ({ reason, message }: JobError): boolean =>
  PASSING_REASONS.includes(reason) || CONFLICT.test(message);
