import { type Cloud, explainCloudError } from '../google/cloud';
import { dryRun, queryJob } from './jobs';
import type { LiveTable } from './live-table';
import { identifier } from './sql';

/**
 * A view with the columns that it has now. Those that BigQuery reports are from when the view was
 * last saved, whatever has happened to its tables since. A dry run is free.
 */
export async function withCurrentColumns(
  cloud: Cloud,
  view: string,
  live: LiveTable,
): Promise<LiveTable> {
  const job = queryJob(`SELECT * FROM ${identifier(view)}`);
  const { statistics } = await dryRun(cloud, live.location, job).catch((error: unknown) => {
    throw explainCloudError(error, `read the view ${view}`);
  });
  return { ...live, schema: statistics?.query?.schema ?? live.schema };
}
