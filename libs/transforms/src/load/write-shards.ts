import { randomUUID } from 'node:crypto';
import { showValue, UserError } from '@headrace/base';
import { outputChecker, type Row } from '@headrace/formats';
import {
  newShard,
  partitionTally,
  refuseTooManyPartitions,
  type Shard,
  shardColumns,
  storeFor,
} from '@headrace/io';
import type { Destination, Job } from '@headrace/runtime';
import { ownDoFn } from '@headrace/runtime/internal';
import type { Receipt } from './receipts';
import { rowJudge } from './row-judge';

const SHARD_BYTES = 16 << 20;

/** Writes batches of rows to files in the run's staging folder, and emits a receipt for each file. */
export const writeShards = ownDoFn(
  'WriteShards',
  ({ job, destination, step }: { job: Job; destination: Destination; step?: string }) => {
    const {
      table: { id: table },
      columns,
      lacking,
    } = destination;
    const check =
      step === undefined ? undefined : outputChecker({ table, columns, lacking, step: () => step });
    const judge = check && rowJudge(destination);
    const isBigQuery = job.warehouse.kind === 'bigquery';
    const tally =
      isBigQuery || destination.write === 'partitions'
        ? partitionTally(destination.table, columns)
        : undefined;
    let open: { shard: Shard; rows: number } | undefined;

    async function* flush(): AsyncGenerator<Receipt> {
      if (!open?.rows) return;
      const { shard, rows } = open;
      open = undefined;
      // A retried bundle writes under new names, and only the names that reach the commit count.
      const path = `${job.staging}/${randomUUID()}.${shard.extension}`;
      const partitions = tally?.spans();
      if (isBigQuery && partitions) refuseTooManyPartitions(table, partitions);
      await storeFor(path, job.cloud).write(path, shard.finish());
      shard.release?.();
      yield { kind: 'shard', table, path, rows, partitions };
    }

    return {
      process(batch: readonly unknown[]) {
        if (!Array.isArray(batch)) {
          throw new UserError(
            `The step ${step} sent ${showValue(batch)} to ${table}, which takes batches. Put the rows in an array.`,
          );
        }
        open ??= { shard: newShard(job.warehouse.kind, table, shardColumns(destination)), rows: 0 };
        const rows = check?.(batch) ?? (batch as object[]);
        const broken = judge && (rows as Row[]).map(judge).find(Boolean);
        if (broken)
          throw new UserError(
            `The step ${step} wrote a row that ${table} does not allow. ${broken.message}`,
          );
        tally?.add(rows);
        open.shard.add(rows);
        open.rows += batch.length;
        return open.shard.bytes < SHARD_BYTES ? [] : flush();
      },
      finish: flush,
    };
  },
);
