import { randomUUID } from 'node:crypto';
import { newShard, type Shard, storeFor } from '@headrace/io';
import { type Destination, doFn, type Job } from '@headrace/runtime';
import type { Receipt } from './receipts';

const SHARD_BYTES = 16 << 20;

/** Writes batches of rows to files in the run's staging folder, and emits a receipt for each file. */
export const writeShards = doFn(
  'WriteShards',
  ({ job, destination }: { job: Job; destination: Destination }) => {
    const table = destination.table.id;
    let open: { shard: Shard; rows: number } | undefined;

    async function* flush(): AsyncGenerator<Receipt> {
      if (!open?.rows) return;
      const { shard, rows } = open;
      open = undefined;
      // A retried bundle writes under new names, and only the names that reach the commit count.
      const path = `${job.staging}/${randomUUID()}.${shard.extension}`;
      await storeFor(path, job.cloud).write(path, shard.finish());
      yield { kind: 'shard', table, path, rows };
    }

    return {
      process(batch: readonly unknown[]) {
        open ??= { shard: newShard(job.warehouse.kind, table, destination.columns), rows: 0 };
        open.shard.add(batch as object[]);
        open.rows += batch.length;
        return open.shard.bytes < SHARD_BYTES ? [] : flush();
      },
      finish: flush,
    };
  },
);
