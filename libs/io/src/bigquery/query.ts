import { randomUUID } from 'node:crypto';
import { UserError } from '@headrace/base';
import type { Cloud } from '../google/cloud';
import { plainInteger } from '../warehouse/plain-values';
import type { JsonPlaces, QueryOptions, QueryPage, QueryValue } from '../warehouse/warehouse';
import { type BigQueryJob, request } from './api';
import { overTheCap, raiseTheCap } from './byte-cap';
import { FailedJobError } from './job-errors';
import { dryRun, queryJob, runJob } from './jobs';

interface Column {
  name: string;
  type: string;
  mode?: string;
  fields?: Column[];
}

/** On the wire every scalar is text, a list is `[{v}]` and a row `{f: [{v}]}`. */
type Wire = string | null | { v: Wire }[] | { f: { v: Wire }[] };

function timestampText(microseconds: bigint): string {
  const fraction = ((microseconds % 1_000_000n) + 1_000_000n) % 1_000_000n;
  const seconds = new Date(Number((microseconds - fraction) / 1000n)).toISOString().slice(0, 19);
  return `${seconds}${`.${String(fraction).padStart(6, '0')}`.replace(/\.?0*$/, '')}Z`;
}

/** The same forms as from the local warehouse. */
function plainValue(value: Wire, column: Column): QueryValue {
  if (value === null) return null;
  if (Array.isArray(value)) return value.map(({ v }) => plainValue(v, column));
  if (typeof value === 'object') {
    return Object.fromEntries(
      column.fields!.map((field, index) => [field.name, plainValue(value.f[index]!.v, field)]),
    );
  }
  if (/^(INTEGER|INT64)$/.test(column.type)) return plainInteger(BigInt(value));
  if (/^FLOAT/.test(column.type)) return Number.isFinite(Number(value)) ? Number(value) : value;
  if (/NUMERIC$/.test(column.type) && value.includes('.')) return value.replace(/\.?0*$/, '');
  if (/^BOOL/.test(column.type)) return value === 'true';
  return column.type === 'TIMESTAMP' ? timestampText(BigInt(value)) : value;
}

interface Results {
  schema?: { fields?: Column[] };
  rows?: { f: { v: Wire }[] }[];
  pageToken?: string;
  totalRows?: string;
}

const jsonPlaces = ({ type, fields }: Column): JsonPlaces =>
  fields
    ? Object.fromEntries(fields.map((field) => [field.name, jsonPlaces(field)]))
    : type === 'JSON';

/** A free dry run judges the query first. BigQuery holds the cap too, since that only estimates. */
async function runQuery(
  cloud: Cloud,
  sql: string,
  { maxBytesBilled: cap, signal }: QueryOptions,
): Promise<BigQueryJob> {
  const judged = await dryRun(cloud, undefined, queryJob(sql), signal);
  const { statementType: kind = 'SELECT', totalBytesProcessed } = judged.statistics?.query ?? {};
  if (kind !== 'SELECT')
    throw new UserError(`This is a ${kind} statement, but \`headrace query\` only reads.`);
  if (cap !== undefined && Number(totalBytesProcessed) > cap)
    throw new UserError(overTheCap(Number(totalBytesProcessed), cap));

  const maximumBytesBilled = cap === undefined ? undefined : String(BigInt(cap));
  return runJob(
    cloud,
    `headrace_query_${randomUUID()}`,
    // Without it, a job outside the US and the EU could not be looked up or cancelled.
    judged.jobReference?.location,
    queryJob(sql, { maximumBytesBilled }),
    signal,
  ).catch((error: unknown) => {
    const isOverCap =
      error instanceof FailedJobError && error.reason === 'bytesBilledLimitExceeded';
    throw isOverCap ? new UserError(`${error.message}\n${raiseTheCap()}`) : error;
  });
}

async function* resultPages(
  cloud: Cloud,
  job: BigQueryJob,
  options: QueryOptions,
): AsyncGenerator<QueryPage> {
  const { jobId, location } = job.jobReference;
  const { pageRows: maxResults, signal } = options;
  let pageToken: string | undefined;
  do {
    const qs = { 'formatOptions.useInt64Timestamp': true, location, maxResults, pageToken };
    const page: Results = await request(cloud, `/queries/${jobId}`, { qs, signal });
    const columns = page.schema?.fields ?? [];
    yield {
      columns: columns.map(({ name }) => name),
      json: columns.map(jsonPlaces),
      totalRows: page.totalRows === undefined ? undefined : Number(page.totalRows),
      rows: (page.rows ?? []).map(({ f }) =>
        columns.map((column, index) => plainValue(f[index]!.v, column)),
      ),
    };
    pageToken = page.pageToken;
  } while (pageToken);
}

export async function* queryPages(
  cloud: Cloud,
  sql: string,
  options: QueryOptions = {},
): AsyncGenerator<QueryPage> {
  yield* resultPages(cloud, await runQuery(cloud, sql, options), options);
}

/** All rows of a query that has ended. */
export async function resultRows(
  cloud: Cloud,
  job: BigQueryJob,
  signal?: AbortSignal,
): Promise<QueryValue[][]> {
  const pages: QueryValue[][][] = [];
  for await (const { rows } of resultPages(cloud, job, { signal })) pages.push(rows);
  return pages.flat();
}
