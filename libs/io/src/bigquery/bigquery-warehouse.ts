import { UsageError, UserError } from '@headrace/base';
import { type Field, type Table, tableId } from '@headrace/catalog';
import { BucketStore } from '../google/bucket-store';
import { type Cloud, explainCloudError, isEmulator } from '../google/cloud';
import type { RunFilter, RunRecord, TakenFile } from '../warehouse/history';
import {
  type BeforeChange,
  type Definition,
  type Load,
  type QueryOptions,
  type QueryPage,
  type ReadSize,
  type RowsBefore,
  type Run,
  type TableExport,
  type TableRead,
  type Target,
  type Warehouse,
} from '../warehouse/warehouse';
import { withHistory } from './append-history';
import { applyChanges, emptyShardIn, fitsLoadJob, planCommit } from './commit';
import { exportTable, exportThroughPages } from './export';
import { readFiles, readRuns } from './history';
import { completeTable, describeTable, fullName, liveFields, rowCount } from './live-table';
import { measureTable } from './measure';
import { refuseOutdatedFile } from './outdated-file';
import { refuseTooManyPartitions } from './partition-limit';
import { queryPages } from './query';
import type { LiveLoad } from './stage';
import { commitInTransaction } from './transaction';

const isAbort = (error: unknown): boolean => (error as Error | undefined)?.name === 'AbortError';

function rowsBefore({ live, write, scope }: LiveLoad): RowsBefore {
  const rows = rowCount(live);
  return { rows, replaced: write === 'append' ? 0 : scope && rows > 0 ? undefined : rows };
}

/** BigQuery. Tables come from the stack: this only ever changes their rows. */
export class BigQueryWarehouse implements Warehouse {
  private readonly store: BucketStore;

  constructor(
    private readonly cloud: Cloud,
    private readonly tempLocation: string | undefined,
  ) {
    this.store = new BucketStore(cloud);
  }

  check(targets: readonly Target[]): Promise<Field[][]> {
    return Promise.all(
      targets.map(async ({ name, table }) => {
        const live = await describeTable(this.cloud, name);
        const { type = 'TABLE' } = live;
        const fields = type === 'TABLE' && liveFields(live);
        if (fields && fields.length) {
          refuseOutdatedFile(table, { labels: live.labels, fields });
          return fields;
        }
        throw new UserError(
          `${fullName(this.cloud, name)} is not a table with known columns (it is of type ${type}). Name another.`,
        );
      }),
    );
  }

  async complete({ name, table }: Definition): Promise<Table> {
    return completeTable(table, await describeTable(this.cloud, name));
  }

  takenFiles({ name }: Definition): Promise<TakenFile[] | undefined> {
    return readFiles(this.cloud, name);
  }

  runs(filter: RunFilter): Promise<RunRecord[] | undefined> {
    return readRuns(this.cloud, filter);
  }

  measure(reads: readonly TableRead[], warn: (message: string) => void): Promise<ReadSize[]> {
    return Promise.all(reads.map((read) => measureTable(this.cloud, read, warn)));
  }

  /** Each table is read as of one moment, but not all as of the same. */
  async export(
    run: Run,
    reads: readonly TableRead[],
    signal?: AbortSignal,
  ): Promise<TableExport[]> {
    const exportOne = isEmulator(this.cloud.bigqueryEndpoint) ? exportThroughPages : exportTable;
    // All are waited for, so that none writes to a staging folder that has been cleared.
    const outcomes = await Promise.allSettled(
      reads.map((read) => exportOne(this.cloud, run, read, signal)),
    );
    // A job that could not be cancelled has more to say than the signal.
    const reasons = outcomes.map((outcome): unknown => 'reason' in outcome && outcome.reason);
    if (signal?.aborted)
      throw reasons.find((reason) => isAbort(reason) && reason !== signal.reason) ?? signal.reason;
    return outcomes.map((outcome, index) => {
      if (outcome.status === 'fulfilled') return outcome.value;
      throw explainCloudError(outcome.reason, `export ${fullName(this.cloud, reads[index]!.name)}`);
    });
  }

  async createStaging(runId: string): Promise<string> {
    if (!this.tempLocation)
      throw new UsageError(
        'BigQuery loads from a bucket. Pass --env, or --temp-location gs://bucket/folder.',
      );
    // Written now, so that a bucket that cannot be used fails the run before any work.
    const staging = `${this.tempLocation.replace(/\/+$/, '')}/headrace/${runId}`;
    await this.store.write(emptyShardIn(staging), []);
    return staging;
  }

  /** By load jobs where those will do, and else in one transaction. Once begun, it is not interrupted. */
  async commit(
    run: Run,
    loads: readonly Load[],
    signal?: AbortSignal,
    beforeChange?: BeforeChange,
  ): Promise<string[]> {
    const { cloud } = this;
    for (const { name, partitions = [] } of loads)
      refuseTooManyPartitions(tableId(name), partitions);
    const live = await Promise.all(
      loads.map(async (load) => ({ ...load, live: await describeTable(cloud, load.name) })),
    );
    if (!loads.every(fitsLoadJob))
      return commitInTransaction(cloud, run, live, signal, beforeChange);

    const changes = await planCommit(cloud, run, live);
    const record = (await beforeChange?.(live.map(rowsBefore))) ?? undefined;
    signal?.throwIfAborted();
    return run.isDryRun ? [] : withHistory(cloud, run, live, record, () => applyChanges(changes));
  }

  async *query(sql: string, options?: QueryOptions): AsyncGenerator<QueryPage> {
    try {
      yield* queryPages(this.cloud, sql, options);
    } catch (error) {
      throw isAbort(error) ? error : explainCloudError(error, 'run the query');
    }
  }
}
