// What comes before a transaction: where it can run, what it may write, and its rows.
import { listOf, UserError } from '@headrace/base';
import {
  FILES_TABLE,
  LOCKS_TABLE,
  RUNS_TABLE,
  type Table,
  type TableName,
} from '@headrace/catalog';
import { type Cloud, explainCloudError } from '../google/cloud';
import { findColumn, ROW } from '../warehouse/export-values';
import { shardColumns } from '../warehouse/merge';
import type { Load } from '../warehouse/warehouse';
import { findHistory } from './history';
import { historyName } from './history-sql';
import { isDenied } from './job-errors';
import { dryRun, queryJob } from './jobs';
import { fullName, liveFields, type LiveTable } from './live-table';
import { sourceUris } from './load';
import { type StagedLoad, storedWhere } from './load-sql';
import { countOf, type Session } from './session';
import { identifier } from './sql';

export type LiveLoad = Load & { live: LiveTable };

const isAt = ({ location }: LiveTable, other: string | undefined): boolean =>
  location?.toLowerCase() === other?.toLowerCase();

export function sharedLocation(loads: readonly LiveLoad[]): string | undefined {
  const { location } = loads[0]!.live;
  if (loads.every(({ live }) => isAt(live, location))) return location;
  const places = loads.map(({ table, live }) => `${table.id} is in ${live.location}`);
  throw new UserError(
    `This run changes its tables in one transaction, which cannot span locations, but ${listOf(places)}. Name tables of one location.`,
  );
}

/** A free dry run, which fails if the account or the project may not change the table's rows. */
export function tryChanging(cloud: Cloud, name: TableName, live: LiveTable): Promise<unknown> {
  const query = `DELETE FROM ${identifier(fullName(cloud, name))} AS ${ROW} WHERE ${storedWhere(live, 'FALSE')}`;
  return dryRun(cloud, live.location, queryJob(query));
}

/** The history's tables that a transaction in this location can write. */
export async function historyAt(cloud: Cloud, location: string | undefined): Promise<Set<Table>> {
  const usable = await Promise.all(
    [RUNS_TABLE, FILES_TABLE, LOCKS_TABLE].map(async (table) => {
      const live = await findHistory(cloud, table);
      if (!live || !isAt(live, location)) return [];
      return tryChanging(cloud, historyName(table), live).then(
        () => [table],
        (error: unknown) => {
          if (isDenied(error)) return [];
          throw explainCloudError(error, `write the history in ${table.id}`);
        },
      );
    }),
  );
  return new Set(usable.flat());
}

export async function stageLoad(
  cloud: Cloud,
  session: Session,
  load: LiveLoad,
): Promise<StagedLoad> {
  const target = identifier(fullName(cloud, load.name));
  if (load.rows === 0) return { ...load, target, staged: '' };
  // SQL assigns a record's members by position, so they are staged as the table has them.
  const fields = liveFields(load.live) ?? [];
  const columns = load.columns.map((column) => findColumn(fields, column.name) ?? column);
  const uris = await sourceUris(cloud, load.shards);
  const staged = await session.stage(shardColumns({ ...load, columns }), uris);
  const rows = await countOf(session.select, staged);
  if (rows !== load.rows)
    throw new Error(`The shards of ${load.table.id} hold ${rows} rows, not ${load.rows}.`);
  return { ...load, target, staged };
}

export function refuseWithoutHistory(loads: readonly LiveLoad[], history: Set<Table>): void {
  const load = loads.find(({ newFilesOnly }) => newFilesOnly);
  const lacking = [FILES_TABLE, LOCKS_TABLE].flatMap((t) => (history.has(t) ? [] : t.id));
  if (!load || lacking.length === 0) return;
  throw new UserError(
    `--new-files-only must write ${listOf(lacking)} in one transaction with ${load.table.id}, and this run cannot. Deploy the stack, which adds the history and its grants, and keep the table in the history's location (it is in ${load.live.location}).`,
  );
}
