import { openWarehouse } from '@headrace/io';
import {
  composite,
  type Destination,
  doFn,
  flatten,
  group,
  type Job,
  type Keyed,
  type PCollection,
  writeReport,
} from '@headrace/runtime';
import type { Receipt } from './receipts';
import { loadsFor, refuseTooManyRejected, summarise } from './summarise';
import { writeShards } from './write-shards';

interface Write {
  destination: Destination;
  rows: PCollection<unknown[]>;
}

/** `Given`, with any key that is not a column of `Row` made impossible. */
type OnlyColumnsOf<Row, Given> = Row & Record<Exclude<keyof Given, keyof Row>, never>;

/** Pairs rows with their table. It compiles only if they have the columns of the schema file. */
export function into<Row, Given extends OnlyColumnsOf<Row, Given>>(
  destination: Destination<Row>,
  rows: PCollection<Given[]>,
): Write {
  return { destination, rows: rows as PCollection<unknown[]> };
}

const underOneKey = doFn('UnderOneKey', () => ({
  process: (value: Receipt): Keyed<Receipt>[] => [{ key: 'run', value }],
}));

interface CommitConfig {
  job: Job;
  destinations: Destination[];
  maxRejected?: number;
}

const commit = doFn(
  'Commit',
  ({ job, destinations, maxRejected }: CommitConfig, { count, signal }) => ({
    async *process({ value: receipts }: Keyed<Receipt[]>): AsyncGenerator<string> {
      const loads = loadsFor(destinations, receipts);
      const report = summarise(loads, receipts);
      refuseTooManyRejected(report, receipts, maxRejected);
      count('commits_started', 1);
      // Written first: once the tables have changed, nothing may be left that can fail.
      await writeReport(job, report);
      await openWarehouse(job.warehouse).commit(job, loads, signal);
      yield job.id;
    },
  }),
);

export interface LoadOptions {
  job: Job;
  /** Made with `into`. */
  writes: Write[];
  /** From `extractCsv`, which always sends one, so that a run without rows commits too. */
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
  return composite('Load', { rows: writes.map(({ rows }) => rows), receipts }, () => {
    const shards = writes.map(({ destination, rows }) =>
      composite(`Write ${destination.table.id}`, rows, () =>
        writeShards(rows, { job, destination }),
      ),
    );
    const gathered = group(underOneKey(flatten([...receipts, ...shards]), undefined));
    const destinations = writes.map(({ destination }) => destination);
    return commit(gathered, { job, destinations, maxRejected });
  });
}
