import { UsageError, UserError } from '@headrace/base';
import { type Field, fieldsFromJson, type Table, tableId } from '@headrace/catalog';
import { BucketStore } from '../google/bucket-store';
import { type Cloud, explainCloudError, isEmulator } from '../google/cloud';
import {
  type BeforeChange,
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
import { applyChanges, emptyShardIn, planCommit } from './commit';
import { exportTable, exportThroughPages } from './export';
import { describeTable, fullName } from './live-table';
import { measureTable } from './measure';
import { refuseTooManyPartitions } from './partition-limit';
import { queryPages } from './query';

const isAbort = (error: unknown): boolean => (error as Error | undefined)?.name === 'AbortError';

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
      targets.map(async ({ name }) => {
        const { type = 'TABLE', schema } = await describeTable(this.cloud, name);
        const fields = type === 'TABLE' && fieldsFromJson(JSON.stringify(schema?.fields ?? []));
        if (fields && fields.length) return fields;
        throw new UserError(
          `${fullName(this.cloud, name)} is not a table with known columns (it is of type ${type}). Name another.`,
        );
      }),
    );
  }

  complete({ table }: Target): Promise<Table> {
    return Promise.resolve(table);
  }

  takenFiles(): Promise<undefined> {
    return Promise.resolve(undefined);
  }

  runs(): Promise<undefined> {
    return Promise.resolve(undefined);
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

  /** Each table changes in one step, but not all together. Once begun, this is not interrupted. */
  async commit(
    run: Run,
    loads: readonly Load[],
    signal?: AbortSignal,
    beforeChange?: BeforeChange,
  ): Promise<void> {
    for (const { name, partitions = [] } of loads)
      refuseTooManyPartitions(tableId(name), partitions);
    if (
      loads.some(
        ({ write, table }) => write === 'merge' || write === 'partitions' || table.primaryKey,
      )
    )
      throw new UserError('Keys and partitions cannot be written on BigQuery yet.');
    const changes = await planCommit(this.cloud, run, loads);
    await beforeChange?.(await Promise.all(loads.map((load) => this.rowsBefore(load))));
    signal?.throwIfAborted();
    if (!run.isDryRun) await applyChanges(changes);
  }

  async *query(sql: string, options?: QueryOptions): AsyncGenerator<QueryPage> {
    try {
      yield* queryPages(this.cloud, sql, options);
    } catch (error) {
      throw isAbort(error) ? error : explainCloudError(error, 'run the query');
    }
  }

  private async rowsBefore({ name, write, scope }: Load): Promise<RowsBefore> {
    const { numRows = 0, streamingBuffer } = await describeTable(this.cloud, name);
    const rows = Number(numRows) + Number(streamingBuffer?.estimatedRows ?? 0);
    return { rows, replaced: write === 'append' ? 0 : scope && rows > 0 ? undefined : rows };
  }
}
