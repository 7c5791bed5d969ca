// The two ways in which a migration changes a table: a statement, and `tables.patch`.
import { randomUUID } from 'node:crypto';
import type { TableName } from '@headrace/catalog';
import { type Cloud, statusOf } from '../../google/cloud';
import { type BigQueryJob, request } from '../api';
import { queryJob, runJob } from '../jobs';
import { getTable, type LiveTable, tableResource } from '../live-table';

const PATCH_TRIES = 4;

export const runStatement = (cloud: Cloud, live: LiveTable, sql: string): Promise<BigQueryJob> =>
  runJob(cloud, `headrace_migrate_${randomUUID()}`, live.location, queryJob(sql));

/**
 * The etag keeps a patch from undoing what another has changed since the table was read.
 * @param change Is asked again then, also where the other was this very patch and its answer was lost.
 */
export async function patchTable(
  cloud: Cloud,
  name: TableName,
  change: (live: LiveTable) => object,
): Promise<void> {
  for (let tried = 1; ; tried++) {
    const live = await getTable(cloud, name);
    try {
      await request(cloud, tableResource(name), { json: change(live), patches: live });
      return;
    } catch (error) {
      if (statusOf(error) !== 412 || tried === PATCH_TRIES) throw error;
    }
  }
}
