// Whether the chosen runner can do what the flags ask.
import { quote, UsageError } from '@headrace/base';
import { type Parameter, type ParameterValue, PATH_TYPES } from '@headrace/catalog';
import { isInBucket, namesBigQuery, type Place, storeFor } from '@headrace/io';
import type { RunOptions } from './run-options';

type Arguments = readonly [Parameter, ParameterValue][];

/** A flag for another runner would be ignored, and the job would run somewhere unexpected. */
export function checkRunner(
  { runner, warehouse, flexTemplate, jobEndpoint, flinkMaster }: RunOptions,
  given: Arguments,
): void {
  if (flexTemplate && runner !== 'dataflow')
    throw new UsageError('--flex-template needs --runner dataflow.');
  if (flinkMaster && runner !== 'flink')
    throw new UsageError('--flink-master needs --runner flink.');
  if (jobEndpoint && runner !== 'flink' && runner !== 'portable')
    throw new UsageError('--job-endpoint needs --runner flink or --runner portable.');
  if (!jobEndpoint && runner === 'portable')
    throw new UsageError('--runner portable needs a job server. Pass --job-endpoint HOST:PORT.');
  if (runner !== 'dataflow') return;
  if (warehouse && !namesBigQuery(warehouse)) {
    throw new UsageError(
      `Dataflow cannot reach the warehouse ${quote(warehouse)}. Use --warehouse bigquery.`,
    );
  }
  const local = given.find(
    ([{ type }, value]) => PATH_TYPES.includes(type) && !isInBucket(String(value)),
  );
  if (local)
    throw new UsageError(
      `Dataflow cannot reach --${local[0].name} ${quote(local[1])}. Copy it to a bucket, and give its gs:// path.`,
    );
}

/** A remote job takes minutes to start, and should not spend them to find a typo. */
export async function checkInputs(given: Arguments, { cloud }: Place): Promise<void> {
  for (const [{ type }, value] of given) {
    if (PATH_TYPES.includes(type))
      await storeFor(String(value), cloud).match(String(value), process.cwd());
  }
}
