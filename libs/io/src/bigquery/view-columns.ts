import { type Cloud, explainCloudError } from '../google/cloud';
import { type BigQueryJob, request } from './api';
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
  const query = { query: `SELECT * FROM ${identifier(view)}`, useLegacySql: false };
  const { statistics } = await request<BigQueryJob>(cloud, '/jobs', {
    json: {
      jobReference: { projectId: cloud.project, location: live.location },
      configuration: { dryRun: true, query },
    },
  }).catch((error: unknown) => {
    throw explainCloudError(error, `read the view ${view}`);
  });
  return { ...live, schema: statistics?.query?.schema ?? live.schema };
}
