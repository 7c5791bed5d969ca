// Runs what `planMigrations` found. Besides bigquery.jobs.create on the project, the steps need these
// permissions on the dataset, all of which roles/bigquery.dataOwner has:
// - bigquery.datasets.get and bigquery.rowAccessPolicies.list;
// - bigquery.tables.get, .update, .getData and .updateData;
// - bigquery.tables.create, .createSnapshot and .deleteSnapshot (for its expiry);
// - bigquery.tables.setCategory, to add a column that has a policy tag.
// A table with policy tags also takes the Fine-Grained Reader role on each tag, even for a snapshot,
// and datacatalog.taxonomies.get to give a copy its tag.
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { UserError } from '@headrace/base';
import { isTemporaryColumn, type MigrationStep } from '@headrace/catalog';
import { type Cloud, explainCloudError } from '../../google/cloud';
import { scaledWait } from '../../google/deadline';
import { getTable } from '../live-table';
import type { Migration } from './plan';
import { lostValues, type Proof } from './prove';
import { runStep } from './run-step';
import { snapshotPrefix } from './snapshot';

/** BigQuery takes five changes of one table in ten seconds. */
const CHANGES_AT_ONCE = 5;
const WINDOW_MS = 10_000;

type Say = (text: string) => void;

const isProof = (step: MigrationStep): step is Proof => step.kind === 'prove';

async function proveAll(cloud: Cloud, migrations: readonly Migration[], say: Say): Promise<void> {
  const losses: string[] = [];
  for (const migration of migrations) {
    const { id } = migration.stored;
    for (const step of migration.steps.filter(isProof)) {
      say(`${id}: ${step.does}`);
      const lost = await lostValues(cloud, migration, step).catch((error: unknown) => {
        throw explainCloudError(error, `check the values of ${id}, so no table was changed`);
      });
      if (lost) losses.push(lost);
    }
  }
  if (!losses.length) return;
  const advice =
    'No table was changed. A value survives if casting it back gives the same value. Mend those values with an UPDATE, or choose a type that holds them.';
  throw new UserError([...losses, advice].join('\n'));
}

/** Steps that another deploy has made meanwhile would, in a swap, undo it. */
async function refuseStalePlan(cloud: Cloud, { name, live }: Migration): Promise<void> {
  const now = await getTable(cloud, name);
  if (!isDeepStrictEqual([now.schema, now.labels], [live.schema, live.labels]))
    throw new UserError('Its columns or labels have changed since the steps were chosen.');
}

async function migrate(cloud: Cloud, migration: Migration, say: Say): Promise<void> {
  const { name, stored, steps } = migration;
  await refuseStalePlan(cloud, migration);
  if (stored.fields.some((field) => isTemporaryColumn(field.name)))
    say(
      `${stored.id}: An earlier deploy began this. If it took a snapshot, its log has the way back, and the name starts with ${snapshotPrefix(name.table)}.`,
    );
  const ends: number[] = [];
  for (const step of steps.filter(({ kind }) => kind !== 'prove')) {
    const free = (ends.at(-CHANGES_AT_ONCE) ?? 0) + scaledWait(cloud, WINDOW_MS);
    if (free > Date.now()) await sleep(free - Date.now());
    say(`${stored.id}: ${step.does}`);
    const news = await runStep(cloud, migration, step);
    if (news) say(news);
    if (step.kind !== 'snapshot' && step.kind !== 'recheck') ends.push(Date.now());
  }
}

/** Proves the values of all tables before it changes any. After a failure, plan and run again. */
export async function runMigrations(
  cloud: Cloud,
  migrations: readonly Migration[],
  say: Say,
): Promise<void> {
  await proveAll(cloud, migrations, say);
  for (const migration of migrations) {
    await migrate(cloud, migration, say).catch((cause: unknown) => {
      const { message } = explainCloudError(cause, 'go on');
      throw new UserError(
        `The migration of ${migration.stored.id} has stopped. ${message}\nDeploy again to finish it: the steps start from what the table is then.`,
        { cause },
      );
    });
  }
}
