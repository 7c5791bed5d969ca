import { listOf } from '@headrace/base';
import { type Cloud, explainCloudError } from '../google/cloud';
import type { ReadSize, TableRead } from '../warehouse/warehouse';
import { dryRun, queryJob } from './jobs';
import { fullName } from './live-table';
import { planRead } from './plan-read';

/** What BigQuery counts for a number or a time. */
const VALUE_BYTES = 8;

/** Only running a view tells its size, so it is taken to be too large to hold in memory. */
const UNKNOWN_SIZE: ReadSize = { rows: 10_000_000, bytes: 2 ** 30 };

export async function measureTable(
  cloud: Cloud,
  read: TableRead,
  warn: (message: string) => void,
): Promise<ReadSize> {
  const table = fullName(cloud, read.name);
  const { live, lacking, query } = await planRead(cloud, read);
  if (lacking.length) {
    warn(
      `${table} has no column ${listOf(lacking, 'or')}, so no row has a value there. Deploy the stack to add what is missing.`,
    );
  }
  // A dry run fails if the account may not read a column.
  const job = queryJob(query, { useQueryCache: false });
  const { statistics } = await dryRun(cloud, live.location, job).catch((error: unknown) => {
    throw explainCloudError(error, `read the table ${table}`);
  });
  const processed = statistics?.query?.totalBytesProcessed;
  // Where a policy applies, BigQuery keeps the size of the scan to itself.
  if (statistics?.rowLevelSecurityStatistics?.rowLevelSecurityApplied || processed === undefined) {
    warn(
      `${table} seems to have row access policies. The run reads only the rows that its account may see, which may be none.`,
    );
  }
  const scanned = Number(processed ?? 0);
  if (live.type !== 'TABLE' && live.type !== 'SNAPSHOT') {
    return {
      rows: Math.max(UNKNOWN_SIZE.rows, Math.ceil(scanned / VALUE_BYTES)),
      bytes: Math.max(UNKNOWN_SIZE.bytes, scanned),
    };
  }
  // Each row that is chosen by a column has a value there, which is scanned.
  const { timePartitioning: time, rangePartitioning: range } = read.table;
  const isByColumn =
    read.partitions &&
    (range ?? time)?.field &&
    processed !== undefined &&
    Number(live.numBytes) > 0;
  const stored = Math.min(
    Number(live.numRows ?? 0),
    isByColumn ? Math.ceil(scanned / VALUE_BYTES) : Infinity,
  );
  const rows = stored + Number(live.streamingBuffer?.estimatedRows ?? 0);
  const bytes =
    Number(processed ?? live.numBytes ?? 0) + Number(live.streamingBuffer?.estimatedBytes ?? 0);
  // The emulator counts no bytes.
  return { rows, bytes: bytes || rows * read.columns.length * VALUE_BYTES };
}
