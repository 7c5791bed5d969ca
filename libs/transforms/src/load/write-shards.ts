import { randomUUID } from 'node:crypto';
import { objectEncoder, storeFor } from '@headrace/io';
import { type Destination, doFn, type Job } from '@headrace/runtime';
import type { Receipt } from './receipts';

const SHARD_BYTES = 16 << 20;

/** Writes batches of rows to files in the run's staging folder, and emits a receipt for each file. */
export const writeShards = doFn(
  'WriteShards',
  ({ job, destination }: { job: Job; destination: Destination }) => {
    const table = destination.table.id;
    const encode = objectEncoder(destination.columns, table);
    let shard = { chunks: [] as Buffer[], bytes: 0, rows: 0 };

    async function* flush(): AsyncGenerator<Receipt> {
      const { chunks, rows } = shard;
      if (rows === 0) return;
      shard = { chunks: [], bytes: 0, rows: 0 };
      // A retried bundle writes under new names, and only the names that reach the commit count.
      const path = `${job.staging}/${randomUUID()}.jsonl`;
      await storeFor(path, job.cloud).write(path, chunks);
      yield { kind: 'shard', table, path, rows };
    }

    return {
      process(batch: readonly unknown[]) {
        const chunk = Buffer.from(batch.map((row) => `${encode(row)}\n`).join(''));
        shard.chunks.push(chunk);
        shard.bytes += chunk.length;
        shard.rows += batch.length;
        return shard.bytes < SHARD_BYTES ? [] : flush();
      },
      finish: flush,
    };
  },
);
