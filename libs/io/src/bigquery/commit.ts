// Commits by load jobs, which are free and need no DML, but change one table at a time.
import { listOf, messageOf, UserError } from '@headrace/base';
import { tableId } from '@headrace/catalog';
import { type Cloud, explainCloudError, isEmulator } from '../google/cloud';
import { holdsErrors } from '../warehouse/errors-table';
import { type Load, type Run, UNKNOWN_OUTCOME } from '../warehouse/warehouse';
import { type BigQueryJob, request } from './api';
import type { Changed } from './append-history';
import { LostJobError } from './job-errors';
import { dryRun, runJob } from './jobs';
import { fullName, tableReference } from './live-table';
import { loadConfiguration, scopeConfiguration, sourceUris } from './load';
import { FEWER_PARTITIONS } from './partition-limit';
import type { LiveLoad } from './stage';

/** What a table is replaced with when there are no rows. */
export const emptyShardIn = (staging: string): string => `${staging}/empty.jsonl`;

/** The rows of a shared errors table are replaced by a DELETE of their own, which spares the rest DML. */
export function fitsLoadJob(load: Load): boolean {
  const { write, scope, table, newFilesOnly } = load;
  if (table.primaryKey || newFilesOnly) return false;
  return write === 'append' || (write === 'replace' && (!scope || holdsErrors(load)));
}

/** One job that changes a table. */
interface Change {
  load: Load;
  table: string;
  /** What the job does, to go before "failed". */
  doing: string;
  /** How to name the table once the job is done. */
  done: string;
  run: () => Promise<BigQueryJob>;
}

/**
 * Some projects allow no DML, so a DELETE is left out where it has nothing to do. The id makes a
 * retried commit get the first answer again, rather than find its own rows and delete them.
 */
async function needsDelete(
  cloud: Cloud,
  jobId: string,
  location: string | undefined,
  configuration: (verb: 'find' | 'delete') => object,
): Promise<boolean> {
  const { jobReference } = await runJob(cloud, jobId, location, configuration('find'));
  const { totalRows } = await request<{ totalRows?: string }>(
    cloud,
    `/queries/${jobReference.jobId}`,
    { qs: { location } },
  );
  if (totalRows === '0') return false;
  await dryRun(cloud, location, configuration('delete'));
  return true;
}

async function planLoad(cloud: Cloud, run: Run, load: LiveLoad, index: number): Promise<Change[]> {
  const { write, scope, shards } = load;
  const [table, jobId] = [tableId(load.name), `headrace_${run.id}_${index}`];
  const { location, schema } = load.live;
  const changes: Change[] = [];
  const add = (step: string, doing: string, done: string, configuration: object): unknown =>
    changes.push({
      load,
      table,
      doing,
      done,
      run: () => runJob(cloud, `${jobId}_${step}`, location, configuration),
    });

  if (write === 'replace' && scope) {
    const inScope = (verb: 'find' | 'delete'): object =>
      scopeConfiguration(verb, fullName(cloud, load.name), scope);
    const isNeeded = await needsDelete(cloud, `${jobId}_find`, location, inScope).catch(
      (error: unknown) => {
        throw explainCloudError(error, `replace the rows for ${scope.value} in ${table}`);
      },
    );
    if (isNeeded)
      add(
        'delete',
        `Deleting the earlier rows for ${scope.value} from ${table}`,
        `${table} (its earlier rows for ${scope.value} are deleted)`,
        inScope('delete'),
      );
  }
  if (shards.length === 0 && (write === 'append' || scope)) return changes;

  const uris = shards.length ? await sourceUris(cloud, shards) : [emptyShardIn(run.staging)];
  const emulatedSchema = isEmulator(cloud.bigqueryEndpoint) ? schema : undefined;
  const target = tableReference(cloud, load.name);
  add('load', `Loading ${table}`, table, loadConfiguration(load, target, uris, emulatedSchema));
  return changes;
}

/**
 * Does all that can fail ahead of the first change. Its errors say nothing of the tables, because
 * an earlier try of the same commit may have changed them.
 */
export async function planCommit(
  cloud: Cloud,
  run: Run,
  loads: readonly LiveLoad[],
): Promise<Change[]> {
  // Appended data goes last: if anything before it fails, a rerun does not add it twice.
  const ordered = [
    ...loads.filter(({ write }) => write !== 'append'),
    ...loads.filter(({ write }) => write === 'append').reverse(),
  ];
  const changes: Change[] = [];
  for (const [index, load] of ordered.entries())
    changes.push(...(await planLoad(cloud, run, load, index)));
  return changes;
}

function commitFailure(error: unknown, changes: readonly Change[], failed: number): UserError {
  const { table, doing } = changes[failed]!;
  const changed = [...new Map(changes.slice(0, failed).map((c) => [c.table, c.done])).values()];
  const untouched = [...new Set(changes.slice(failed).map((change) => change.table))].slice(1);
  const isLost = error instanceof LostJobError;
  const lines = [
    isLost
      ? `${UNKNOWN_OUTCOME} ${table}: ${error.message}.`
      : `${doing} failed: ${messageOf(error)}`,
    /too many partitions/i.test(messageOf(error)) && FEWER_PARTITIONS,
    changed.length
      ? `Already changed: ${listOf(changed)}.`
      : `No ${isLost ? 'other ' : ''}table was changed.`,
    changed.length > 0 && untouched.length > 0 && `Not changed: ${listOf(untouched)}.`,
    isLost
      ? 'Look that job up before you append again. A rerun that replaces is safe once it has ended.'
      : 'Mend the cause and run again, which brings all tables in line.',
  ];
  return new UserError(lines.filter(Boolean).join('\n'), { cause: error });
}

/** Makes no call after the last job has ended, so a commit that is whole cannot fail. */
export async function applyChanges(changes: readonly Change[]): Promise<Changed> {
  const changed: Changed = new Map();
  for (const [index, { load, run }] of changes.entries()) {
    const job = await run().catch((error: unknown) => {
      throw commitFailure(error, changes, index);
    });
    changed.set(load, job);
  }
  return changed;
}
