import { listOf } from '@headrace/base';
import { openWarehouse, type RunRecord } from '@headrace/io';
import {
  composite,
  create,
  type Destination,
  flatten,
  group,
  type Job,
  type Keyed,
  type PCollection,
  type RunReport,
} from '@headrace/runtime';
import {
  beginCommit,
  endCommit,
  makersOf,
  ownDoFn,
  readReport,
  rootOf,
} from '@headrace/runtime/internal';
import { checkWriting } from './check-writing';
import type { Receipt } from './receipts';
import { refuseLostRows, refuseTooManyRejected, refuseUnknownColumns } from './refusals';
import { withRowsBefore } from './replacements';
import { loadsFor, summarise } from './summarise';
import { writeShards } from './write-shards';

export interface Write {
  destination: Destination;
  rows: PCollection<unknown[]>;
  /** The step to name if a value does not fit. Left out, the rows have been checked. */
  step?: string;
}

/** `Given`, with any key that is not a column of `Row` made impossible. */
type OnlyColumnsOf<Row, Given> = Row & Record<Exclude<keyof Given, keyof Row>, never>;

/** Pairs rows with their table. It compiles only if they have the columns of the schema file. */
export function into<Row, Given extends OnlyColumnsOf<Row, Given>>(
  destination: Destination<Row>,
  rows: PCollection<Given[]>,
): Write {
  const batches = rows as PCollection<unknown[]>;
  return { destination, rows: batches, step: listOf(makersOf(batches), 'or') || 'before the load' };
}

const underOneKey = ownDoFn('UnderOneKey', () => ({
  process: (value: Receipt): Keyed<Receipt>[] => [{ key: 'run', value }],
}));

interface CommitConfig {
  job: Job;
  destinations: Destination[];
  maxRejected?: number;
}

function recordOf({ id, pipeline, started }: Job, report: RunReport): RunRecord | undefined {
  const { input_records, wrong_records, inputs = [], tables } = report;
  if (!pipeline || !started) return undefined;
  return { id, pipeline, started, input_records, wrong_records, inputs, tables };
}

const commit = ownDoFn(
  'Commit',
  ({ job, destinations, maxRejected }: CommitConfig, { count, signal }) => ({
    async *process({ value: receipts }: Keyed<Receipt[]>): AsyncGenerator<string> {
      const loads = loadsFor(destinations, receipts);
      const report = summarise(loads, receipts);
      refuseLostRows(receipts);
      refuseUnknownColumns(receipts);
      refuseTooManyRejected(report, receipts, maxRejected);
      count('commits_started', 1);
      // Written first: once the tables have changed, nothing may be left that can fail.
      const warnings = await openWarehouse(job.warehouse).commit(
        job,
        loads,
        signal,
        async (before) => {
          // A commit that is tried again may find its own rows.
          const earlier = await readReport(job);
          const whole = earlier ?? withRowsBefore(report, loads, before, job.isDryRun);
          if (!earlier) await beginCommit(job, whole);
          return recordOf(job, whole);
        },
      );
      await endCommit(job, warnings ?? []);
      yield job.id;
    },
  }),
  { doing: 'Committing' },
);

export interface LoadOptions {
  job: Job;
  /** Made with `into`. */
  writes: Write[];
  /** The counts, as from `extractCsv`. */
  receipts: PCollection<Receipt>[];
  /** The percentage of rejected rows above which nothing is committed. */
  maxRejected?: number;
}

/** Writes shards, gathers their list, and commits all tables together. Emits the run's id. */
export function loadTables({
  job,
  writes,
  receipts,
  maxRejected,
}: LoadOptions): PCollection<string> {
  for (const { destination } of writes) checkWriting(destination);
  return composite('Load', { rows: writes.map(({ rows }) => rows), receipts }, () => {
    const shards = writes.map(({ destination, rows, step }) =>
      composite(`Write ${destination.table.id}`, rows, () =>
        writeShards(rows, { job, destination, step }),
      ),
    );
    const all = [...receipts, ...shards];
    // Without it, a run that has no rows would have no group, and so no commit.
    const start = create<Receipt>('Start', rootOf(all[0]!), [{ kind: 'start' }]);
    const gathered = group(underOneKey(flatten([...all, start]), undefined));
    const destinations = writes.map(({ destination }) => destination);
    return commit(gathered, { job, destinations, maxRejected });
  });
}
