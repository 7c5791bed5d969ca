import { listOf, messageOf, UserError } from '@headrace/base';
import { tableId } from '@headrace/catalog';
import { BucketStore } from '../google/bucket-store';
import { type Cloud, explainCloudError, isEmulator } from '../google/cloud';
import { type Load, type Run, UNKNOWN_OUTCOME } from '../warehouse/warehouse';
import { request } from './api';
import { LostJobError } from './job-errors';
import { runJob } from './jobs';
import { describeTable } from './live-table';
import { loadConfiguration, scopeConfiguration, withinUriLimit } from './load';
import { FEWER_PARTITIONS } from './partition-limit';

/** What a table is replaced with when there are no rows. */
export const emptyShardIn = (staging: string): string => `${staging}/empty.jsonl`;

/** One job that changes a table. */
interface Change {
  table: string;
  /** How to name the table once the job is done. */
  done: string;
  run: () => Promise<unknown>;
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
  await request(cloud, '/jobs', {
    json: {
      jobReference: { projectId: cloud.project, location },
      configuration: { ...configuration('delete'), dryRun: true },
    },
  });
  return true;
}

async function planLoad(cloud: Cloud, run: Run, load: Load, index: number): Promise<Change[]> {
  const { write, scope, shards } = load;
  const [table, jobId] = [tableId(load.name), `headrace_${run.id}_${index}`];
  const name = { ...load.name, project: load.name.project ?? cloud.project };
  const { location, schema } = await describeTable(cloud, name);
  const changes: Change[] = [];
  const add = (step: string, done: string, configuration: object): unknown =>
    changes.push({
      table,
      done,
      run: () => runJob(cloud, `${jobId}_${step}`, location, configuration),
    });

  if (write === 'replace' && scope) {
    const inScope = (verb: 'find' | 'delete'): object => scopeConfiguration(verb, name, scope);
    const isNeeded = await needsDelete(cloud, `${jobId}_find`, location, inScope).catch(
      (error: unknown) => {
        throw explainCloudError(error, `replace the rows for ${scope.value} in ${table}`);
      },
    );
    if (isNeeded)
      add(
        'delete',
        `${table} (its earlier rows for ${scope.value} are deleted)`,
        inScope('delete'),
      );
  }
  if (shards.length === 0 && (write === 'append' || scope)) return changes;

  const uris = shards.length
    ? await withinUriLimit(shards, (path, parts) => new BucketStore(cloud).join(path, parts))
    : [emptyShardIn(run.staging)];
  const emulatedSchema = isEmulator(cloud.bigqueryEndpoint) ? schema : undefined;
  add('load', table, loadConfiguration(load, name, uris, emulatedSchema));
  return changes;
}

/**
 * Does all that can fail ahead of the first change. Its errors say nothing of the tables, because
 * an earlier try of the same commit may have changed them.
 */
export async function planCommit(
  cloud: Cloud,
  run: Run,
  loads: readonly Load[],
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
  const { table } = changes[failed]!;
  const changed = [...new Map(changes.slice(0, failed).map((c) => [c.table, c.done])).values()];
  const untouched = [...new Set(changes.slice(failed).map((change) => change.table))].slice(1);
  const isLost = error instanceof LostJobError;
  const lines = [
    isLost
      ? `${UNKNOWN_OUTCOME} ${table}: ${error.message}.`
      : `Loading ${table} failed: ${messageOf(error)}`,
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
export async function applyChanges(changes: readonly Change[]): Promise<void> {
  for (const [index, { run }] of changes.entries()) {
    await run().catch((error: unknown) => {
      throw commitFailure(error, changes, index);
    });
  }
}
