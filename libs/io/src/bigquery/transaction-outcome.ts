// What became of a run's transactions. Their ids are numbered, so a later try finds the earlier ones.
import { listOf, messageOf, UserError } from '@headrace/base';
import { type Cloud, statusOf } from '../google/cloud';
import { type Load, UNKNOWN_OUTCOME } from '../warehouse/warehouse';
import { FailedJobError, isPassing, jobName, LostJobError } from './job-errors';
import { finishJob, getJob } from './jobs';
import { FEWER_PARTITIONS } from './partition-limit';

/** What a transaction raises when it finds that its survey no longer holds. */
export const OUTDATED = 'Another writer changed the table during the commit.';

/** Where the script itself was cut short, that may have been after its COMMIT. */
const CUT_SHORT = /^((job)?(backend|internal)Error|timeout|stopped)$/i;

export const mayHaveCommitted = (error: unknown): boolean =>
  error instanceof LostJobError ||
  (error instanceof FailedJobError && CUT_SHORT.test(error.reason));

export const isWorthRepeating = (error: unknown): boolean =>
  error instanceof FailedJobError && (isPassing(error) || error.message.includes(OUTDATED));

export interface Tries {
  /** Whether an earlier call has started the next try. */
  isStarted(): Promise<boolean>;
  /** Runs the next try, or with no configuration waits for it. After a failure, its id is spent. */
  start(configuration?: object): Promise<void>;
}

export function triesOf(
  cloud: Cloud,
  runId: string,
  location: string | undefined,
  loads: readonly Load[],
): Tries {
  let failed = 0;
  const reference = (): { jobId: string; location?: string } => ({
    jobId: `headrace_${runId}_commit_${failed + 1}`,
    location,
  });
  async function start(configuration?: object): Promise<void> {
    const { status, jobReference } = await finishJob(cloud, reference(), configuration);
    if (!status.errorResult) return;
    failed++;
    const name = jobName(cloud.project, jobReference);
    throw new FailedJobError(name, status.errorResult, status.errors);
  }
  return {
    start,
    isStarted: () =>
      getJob(cloud, reference()).then(
        () => true,
        (error: unknown) => {
          if (statusOf(error) === 404) return false;
          const lost = new LostJobError(jobName(cloud.project, reference()), error);
          throw transactionFailure(lost, loads);
        },
      ),
  };
}

const HINTS: [RegExp, string][] = [
  [/too many partitions/i, FEWER_PARTITIONS],
  [/streaming buffer/i, 'Rows that were just streamed cannot be changed yet. Run again later.'],
  [/concurrent update|Another writer/i, 'Other writers kept changing it. Run again.'],
];

export function transactionFailure(error: unknown, loads: readonly Load[]): UserError {
  const [tables, cause] = [listOf(loads.map(({ table }) => table.id)), messageOf(error)];
  const lines = mayHaveCommitted(error)
    ? [
        `${UNKNOWN_OUTCOME} ${tables}: ${cause}`,
        'All of them have changed, or none. Look that job up before you append again.',
      ]
    : [
        `Committing to ${tables} failed: ${cause}`,
        ...HINTS.flatMap(([pattern, hint]) => (pattern.test(cause) ? hint : [])),
        'No table was changed.',
      ];
  return new UserError(lines.join('\n'), { cause: error });
}
