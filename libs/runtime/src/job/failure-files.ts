// An error may quote a row, and more people may read a job's log than its tables. So a worker leaves
// the error in the run's staging folder, and tells the runner only where.
import { randomUUID } from 'node:crypto';
import { inspect } from 'node:util';
import { explanationOf, messageOf, UserError } from '@headrace/base';
import { storeFor } from '@headrace/io';
import type { Job } from './job';

export type FailurePlace = Pick<Job, 'staging' | 'cloud'>;

const FAILURE_FILE = /\bfailure-[0-9a-f-]{36}\.txt/g;
const WITHHELD = 'Its reason may quote rows, so it is not in this log.';

/** An error that is safe to log, in place of one that may not be. */
export async function concealFailure(error: unknown, place?: FailurePlace): Promise<Error> {
  const safe = (where: string): Error => new Error(`A step failed. ${WITHHELD} ${where}`);
  if (!place) return safe('Run the pipeline with --runner local to see it.');
  const path = `${place.staging}/failure-${randomUUID()}.txt`;
  const text = explanationOf(error) ?? `A step failed unexpectedly:\n${inspect(error)}`;
  return storeFor(path, place.cloud)
    .write(path, [Buffer.from(text)])
    .then(
      () => safe(`Read it in ${path}`),
      (cause: unknown) => safe(`It could not be saved either: ${messageOf(cause)}`),
    );
}

/** The error that a runner's account of a failure points to, or else that account. */
export async function revealFailure(error: unknown, place: FailurePlace): Promise<unknown> {
  const name = messageOf(error).match(FAILURE_FILE)?.at(-1);
  if (!name) return error;
  const text = await storeFor(place.staging, place.cloud)
    .readIfPresent(`${place.staging}/${name}`)
    .catch(() => undefined);
  return text ? new UserError(text.toString()) : error;
}
