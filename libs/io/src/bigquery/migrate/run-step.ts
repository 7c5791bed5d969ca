import { isDeepStrictEqual } from 'node:util';
import { UserError } from '@headrace/base';
import {
  copyInParts,
  type Field,
  type MigrationStep,
  PARTITIONS_AT_ONCE,
  partitionStartsSql,
  protectionOf,
  providerFields,
} from '@headrace/catalog';
import type { Cloud } from '../../google/cloud';
import { getTable, type LiveTable, storedTable } from '../live-table';
import { resultRows } from '../query';
import { patchTable, runStatement } from './calls';
import type { Migration } from './plan';
import { lostValues } from './prove';
import { takeSnapshot } from './snapshot';

type Copy = Extract<MigrationStep, { kind: 'copy' }>;

/** A patch states the whole schema. The other columns go back just as BigQuery gave them. */
function withColumns({ schema }: LiveTable, fields: readonly Field[]): object {
  const entries = [...(schema?.fields ?? []), ...providerFields(fields)] as { name: string }[];
  const byName = new Map(entries.map((entry) => [entry.name, entry]));
  return { schema: { ...schema, fields: [...byName.values()] } };
}

/** Believes only the live table, since a protection that a patch ignored would expose the values. */
function refuseUnprotected({ id }: Migration['stored'], live: LiveTable, { columns }: Copy): void {
  const { fields } = storedTable(id, live);
  const protection = (column: string): unknown[] =>
    fields.filter(({ name }) => name === column).flatMap(protectionOf);
  for (const [from, to] of columns) {
    const isKept = (each: unknown): boolean =>
      protection(to).some((other) => isDeepStrictEqual(each, other));
    if (!protection(from).every(isKept))
      throw new UserError(
        `${to} lacks the policy tag or data policy of ${from}, so no value was copied. Give it the same.`,
      );
  }
}

async function copy(cloud: Cloud, { name, stored }: Migration, step: Copy): Promise<void> {
  const live = await getTable(cloud, name);
  refuseUnprotected(stored, live, step);
  const isPartitioned = stored.timePartitioning ?? stored.rangePartitioning;
  const mayBeMany = isPartitioned && Number(live.numPartitions ?? Infinity) > PARTITIONS_AT_ONCE;
  const starts = mayBeMany
    ? await resultRows(cloud, await runStatement(cloud, live, partitionStartsSql(stored)))
    : [];
  for (const sql of copyInParts(stored, step.moves, starts.flat() as string[]))
    await runStatement(cloud, live, sql);
}

/** Returns what the user needs to know of it, if anything. */
export async function runStep(
  cloud: Cloud,
  migration: Migration,
  step: MigrationStep,
): Promise<string | undefined> {
  const { name, live } = migration;
  if (step.kind === 'snapshot') return takeSnapshot(cloud, name);
  if ('from' in step) {
    const lost = await lostValues(cloud, migration, step);
    if (lost) throw new UserError(lost);
  } else if ('fields' in step)
    await patchTable(cloud, name, (now) => withColumns(now, step.fields));
  else if ('labels' in step)
    await patchTable(cloud, name, (now) => ({ labels: { ...now.labels, ...step.labels } }));
  else if (step.kind === 'copy') await copy(cloud, migration, step);
  else await runStatement(cloud, live, step.sql);
  return undefined;
}
