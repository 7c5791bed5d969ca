import type { Cloud } from '../google/cloud';
import { withDeadline } from '../google/deadline';
import { withParameters } from '../google/send';
import { sendJson } from '../google/send-json';

interface RequestOptions {
  qs?: Record<string, string | number | boolean | undefined>;
  /** Makes it a POST, which must be safe to repeat. */
  json?: object;
  /** Makes that a PATCH of this resource, which fails with 412 if it has changed. */
  patches?: { etag?: string };
  signal?: AbortSignal;
}

/** The fields by which a real answer is known. */
function expectedOf(
  path: string,
  json?: { configuration?: { dryRun?: boolean } },
): string[] | undefined {
  // An empty list is an empty object.
  if (/\/tables\/[^/]+\/rowAccessPolicies$/.test(path)) return undefined;
  if (path.startsWith('/queries/')) return ['jobComplete', 'totalRows', 'schema', 'rows'];
  if (path.startsWith('/datasets/')) return ['tableReference', 'type', 'schema'];
  if (path.endsWith('/cancel')) return ['kind', 'job', 'status.state'];
  return json?.configuration?.dryRun ? ['status.state', 'statistics'] : ['status.state'];
}

/** Calls BigQuery's REST API. `path` follows `/bigquery/v2/projects/PROJECT`. */
export async function request<T>(
  cloud: Cloud,
  path: string,
  { qs = {}, json, patches, signal }: RequestOptions = {},
): Promise<T> {
  const host = cloud.bigqueryEndpoint ?? 'https://bigquery.googleapis.com';
  const url = withParameters(`${host}/bigquery/v2/projects/${cloud.project}${path}`, qs);
  const method = patches ? 'PATCH' : json ? 'POST' : 'GET';
  const headers = patches?.etag ? { 'If-Match': patches.etag } : undefined;
  const response = await withDeadline(
    cloud,
    (stop) =>
      sendJson<T>({ url, method, headers, data: json, expects: expectedOf(path, json) }, stop),
    signal,
  );
  return response.data;
}

export interface JobError {
  reason: string;
  message: string;
}

export interface BigQueryJob {
  jobReference: { jobId: string; location?: string };
  status: { state: string; errorResult?: JobError; errors?: JobError[] };
  statistics?: {
    endTime?: string;
    sessionInfo?: { sessionId?: string };
    query?: {
      statementType?: string;
      /** Of a dry run. */
      schema?: { fields?: unknown[] };
      totalBytesProcessed?: string;
      exportDataStatistics?: { fileCount?: string; rowCount?: string };
    };
    extract?: { destinationUriFileCounts?: string[] };
    dataMaskingStatistics?: { dataMaskingApplied?: boolean };
    rowLevelSecurityStatistics?: { rowLevelSecurityApplied?: boolean };
  };
}
