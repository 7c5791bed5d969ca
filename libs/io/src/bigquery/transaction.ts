// Commits a run's tables, files and record in one transaction. That is a single job, which ends by
// itself whatever becomes of this process. So the checks come first, and the job repeats those that
// another writer could have made untrue.
import { listOf } from '@headrace/base';
import { FILES_TABLE, RUNS_TABLE } from '@headrace/catalog';
import { type Cloud, explainCloudError, statusOf } from '../google/cloud';
import { backOff } from '../google/deadline';
import type { BeforeChange, Run } from '../warehouse/warehouse';
import { type Changed, withHistory } from './append-history';
import { readRuns } from './history';
import { FailedJobError, LostJobError } from './job-errors';
import { openSession, type Session } from './session';
import {
  historyAt,
  type LiveLoad,
  refuseWithoutHistory,
  sharedLocation,
  tryChanging,
} from './stage';
import {
  isWorthRepeating,
  mayHaveCommitted,
  transactionFailure,
  triesOf,
} from './transaction-outcome';
import { type Commit, stageAll, statementsOf, surveyAll } from './transaction-plan';

const TRIES = 12;
/** The wait between tries doubles so many times, to about half a minute. */
const DOUBLINGS = 6;

export async function commitInTransaction(
  cloud: Cloud,
  run: Run,
  loads: readonly LiveLoad[],
  signal?: AbortSignal,
  beforeChange?: BeforeChange,
): Promise<string[]> {
  const location = sharedLocation(loads);
  for (const { name, live, table } of loads) {
    await tryChanging(cloud, name, live).catch((error: unknown) => {
      throw explainCloudError(error, `change the rows of ${table.id} in a transaction`);
    });
  }
  const history = await historyAt(cloud, location);
  refuseWithoutHistory(loads, history);
  const tries = triesOf(cloud, run.id, location, loads);
  let hasRecord = false;
  let session: Session | undefined;
  let commit: Commit | undefined;

  /** Does all that comes before a try, and gives the try itself. A dry run has none. */
  async function prepare(): Promise<(() => Promise<string[]>) | undefined> {
    session ??= await openSession(cloud, run.id, location, signal);
    const base = { cloud, run, session, history };
    commit ??= { ...base, ...(await stageAll(base, loads)) };
    const surveys = await surveyAll(commit);
    const record = (await beforeChange?.(surveys.map(({ before }) => before))) ?? undefined;
    if (run.isDryRun) return undefined;
    hasRecord = Boolean(record) && history.has(RUNS_TABLE);
    const statements = await statementsOf(commit, surveys, record);
    signal?.throwIfAborted();
    const change = async (): Promise<Changed> => {
      if (statements.length) await tries.start(base.session.transaction(statements));
      return new Map();
    };
    // A history in another location follows by load jobs.
    const unrecorded = history.has(FILES_TABLE) ? [] : loads;
    return () =>
      withHistory(cloud, run, unrecorded, history.has(RUNS_TABLE) ? undefined : record, change);
  }

  function explained(error: unknown): never {
    const isCloud =
      error instanceof FailedJobError || error instanceof LostJobError || statusOf(error);
    if (!isCloud || signal?.aborted) throw error;
    throw explainCloudError(error, `prepare the commit to ${listOf(loads.map((l) => l.table.id))}`);
  }

  /** A second worker may run the same commit, and its rows must not be taken for a reason to refuse. */
  async function nextTry(): ReturnType<typeof prepare> {
    const rejoin = (): Promise<string[]> => tries.start().then(() => []);
    if (await tries.isStarted()) return rejoin;
    return prepare().catch(async (error: unknown) =>
      !signal?.aborted && (await tries.isStarted()) ? rejoin : explained(error),
    );
  }

  let isLost = false;
  /** Returns false if another try is due, and throws if none is. */
  async function hasCommittedDespite(error: unknown, tried: number): Promise<boolean> {
    isLost = error instanceof LostJobError;
    // An earlier call would not have gone on, had this try committed.
    if (!isLost && (await tries.isStarted())) return false;
    if (mayHaveCommitted(error)) {
      // The run's record is part of the transaction, so it tells how an ended job came out.
      const canTell = !isLost && hasRecord;
      const found = canTell && (await readRuns(cloud, { id: run.id, limit: 1 }).catch(() => {}));
      if (!found) throw transactionFailure(error, loads);
      if (found.length) return true;
    }
    if (tried === TRIES || !isWorthRepeating(error)) throw transactionFailure(error, loads);
    await backOff(cloud, Math.min(tried, DOUBLINGS), signal);
    return false;
  }

  try {
    for (let tried = 1; ; tried++) {
      const attempt = await nextTry();
      try {
        return (await attempt?.()) ?? [];
      } catch (error) {
        if (await hasCommittedDespite(error, tried)) return [];
      }
    }
  } finally {
    // Ending the session would stop a transaction that may still be running.
    if (!isLost) await session?.close();
  }
}
