import type { Approval, Field, Table, TableName } from '@headrace/catalog';
import type { StoredFile } from '../files/file-store';
import type { Cloud } from '../google/cloud';
import type { RunFilter, RunRecord, TakenFile } from './history';

/** A table as its file has it. */
export interface Definition {
  name: TableName;
  table: Table;
  /** From the catalog. They let the local warehouse make an unsafe change. */
  approvals?: Approval[];
  /** The catalog's folder. The local warehouse asks git there for versions that it has missed. */
  catalog?: string;
}

export const WRITE_MODES = ['replace', 'append', 'partitions', 'merge'] as const;

/** A table that a run writes, and how. */
export interface Target extends Definition {
  write: (typeof WRITE_MODES)[number];
  /** Limits a replacement to the rows that have this value in this column. */
  scope?: { column: string; value: string };
  /** For a merge: of the rows with one key, the one with the highest value here counts. */
  latestBy?: string;
  /** The commit fails if the table has taken one of the load's files by then. */
  newFilesOnly?: boolean;
}

/** Whether it replaces all the rows of its table. */
export const isWhole = ({ write, scope }: Pick<Target, 'write' | 'scope'>): boolean =>
  write === 'replace' && !scope;

export interface Run {
  id: string;
  /** From `createStaging`. */
  staging: string;
  /** The commit makes every check, and changes nothing. */
  isDryRun?: boolean;
}

/** A run of partitions, by their numbers. Both ends are included. */
export type PartitionSpan = [first: number, last: number];

export interface Load extends Target {
  /** The columns that are written, in order. The shards hold their `shardColumns`. */
  columns: Field[];
  /** Made with `newShard`. Only those listed here are committed. */
  shards: string[];
  rows: number;
  /** Those that the shards touch, from `partitionTally`. Left out, only BigQuery can tell. */
  partitions?: PartitionSpan[];
  /** The files that the rows stem from, for the history. */
  files?: TakenFile[];
}

/** A table that a run reads, and which part of it. */
export interface TableRead extends Definition {
  /** At least one of the table's top-level columns. */
  columns: Field[];
  /** The first and the last, such as `2026-01-31` or `2026-01`, or an integer for a range. */
  partitions?: { from: string; to: string };
}

export interface ReadSize {
  rows: number;
  bytes: number;
}

export interface TableExport {
  /** For `readExport`. They hold one row on each line. */
  files: StoredFile[];
  /** The warehouse's own count, where it has an exact one. */
  rows: number | undefined;
}

export interface RowsBefore {
  rows: number;
  /** How many of them a load replaces. Undefined where only a billed query could tell. */
  replaced?: number;
  /** For a merge: the stored rows whose keys it has, and its keys that are new. */
  updated?: number;
  inserted?: number;
}

/** What it returns goes into the history, if the warehouse keeps one. */
export type BeforeChange = (tables: RowsBefore[]) => Promise<RunRecord | undefined> | Promise<void>;

export type QueryValue =
  string | number | boolean | null | QueryValue[] | { [name: string]: QueryValue };

/** Where a column's text is JSON: all of it, or these members of its records. Lists do not count. */
export type JsonPlaces = boolean | { [member: string]: JsonPlaces };

export interface QueryPage {
  columns: string[];
  /** One for each column, on the first page. */
  json?: JsonPlaces[];
  rows: QueryValue[][];
  /** The rows of all pages, where the warehouse tells. A reader that has enough may then stop. */
  totalRows?: number;
}

/** What a view holds now, in the forms that a shard takes. */
export interface ViewRows {
  id: string;
  fields: Field[];
  rows: readonly object[];
}

/** But for `views`, these matter only to BigQuery. */
export interface QueryOptions {
  /** For the local warehouse, which stores no view: those that the query may read. */
  views?: readonly ViewRows[];
  /** Left out: no limit. */
  maxBytesBilled?: number;
  /** The most rows to fetch at a time. */
  pageRows?: number;
  /** Cancels the query. */
  signal?: AbortSignal;
}

/**
 * Starts the message of a commit that may still be going on, and so still needs its shards. It is
 * told by its words because only those come back from a remote worker.
 */
export const UNKNOWN_OUTCOME = 'The outcome is unknown for';

export interface Warehouse {
  /** Fails if a target cannot be written now. Returns the columns of each. Changes nothing. */
  check(targets: readonly Target[], warn?: (message: string) => void): Promise<Field[][]>;
  /** The table, with the key and the partitioning of the live one where the definition has none. */
  complete(definition: Definition): Promise<Table>;
  /** Fails if a read cannot be done now. Estimates each from above. Changes and bills nothing. */
  measure(reads: readonly TableRead[], warn: (message: string) => void): Promise<ReadSize[]>;
  /** Copies the rows to the run's staging folder. Each call writes files of its own. */
  export(run: Run, reads: readonly TableRead[], signal?: AbortSignal): Promise<TableExport[]>;
  /** Makes a folder for one run's shards, and clears those of runs that died. */
  createStaging(runId: string): Promise<string>;
  /**
   * Commits the shards, and returns any warnings. Calling it again for the same run adds nothing.
   * @param beforeChange Awaited before any table changes, with what each load's table holds.
   */
  commit(
    run: Run,
    loads: readonly Load[],
    signal?: AbortSignal,
    beforeChange?: BeforeChange,
  ): Promise<string[]> | Promise<void>;
  /** The files taken since the table was last emptied. Undefined where no history is kept. */
  takenFiles(definition: Definition): Promise<TakenFile[] | undefined>;
  /** The newest first. Undefined where no history is kept. */
  runs(filter: RunFilter): Promise<RunRecord[] | undefined>;
  /** Yields at least one page, so that the columns of an empty result are known. */
  query(sql: string, options?: QueryOptions): AsyncIterable<QueryPage>;
}

/** Where a warehouse is, as plain data that can be sent to a worker. */
export type WarehouseLocation =
  { kind: 'duckdb'; file: string } | { kind: 'bigquery'; cloud: Cloud; tempLocation?: string };
