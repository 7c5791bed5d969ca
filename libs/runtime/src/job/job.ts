import type { Field } from '@headrace/catalog';
import type { Cloud, Target, WarehouseLocation } from '@headrace/io';

/** What every worker knows about the run. It is plain data, and part of the graph. */
export interface Job {
  id: string;
  warehouse: WarehouseLocation;
  /** The run's own folder, for shards and the report. */
  staging: string;
  cloud: Cloud;
  /** What the user's relative paths are relative to. */
  workingFolder: string;
  /** For the history. Without them the run is left out of it. */
  pipeline?: string;
  started?: string;
  isDryRun?: boolean;
}

/** A checked table that takes rows of type `Row`. */
export interface Destination<Row = unknown> extends Target {
  /** The columns to write: those that both the pipeline and the table have. */
  columns: Field[];
  /** The optional columns that the pipeline writes, but the table does not have. */
  lacking?: string[];
  /** Never set. It only carries the row type. */
  readonly row?: Row;
}

/** The outcome of a run, as `run --json` prints it. */
export interface RunReport {
  input_records: number;
  correct_records: number;
  wrong_records: number;
  /** The rows read from each table, and from each path or glob. Only a pipeline in rows gives this. */
  inputs?: { input: string; kind: 'csv' | 'json' | 'table'; rows: number }[];
  /** With `--new-files-only`: the files whose content had come before. */
  skipped_files?: string[];
  /** Set if nothing was committed. The rest is what a real run would have done. */
  dry_run?: true;
  tables: {
    table: string;
    /** Those that the run wrote. */
    rows: number;
    write?: Target['write'];
    rows_before?: number;
    /** Left out where only a billed query could tell. */
    rows_replaced?: number;
    /** The column and the value to which a replacement was limited. */
    where?: Record<string, string>;
    /** Those that were replaced. */
    partitions?: string[];
    /** For a merge: the stored rows whose keys it had, and its new keys. */
    rows_updated?: number;
    rows_inserted?: number;
  }[];
  /** The commonest first. */
  rejections: { reason: string; rows: number }[];
  /** For each score, the rows in each tenth of the range from 0 to 1. */
  histograms: Record<string, number[]>;
  /** How the input was read: each dialect that was found, and in how many files. */
  dialects: { dialect: string; files: number }[];
  warnings: string[];
}
