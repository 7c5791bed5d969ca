// Generated from schemas/ by `headrace schema types`. Do not edit.

import type * as headrace from '@headrace/transforms';

/** A row of json_load.errors. Input rows that json-load rejected, for all the tables that it loads. */
export interface JsonLoadErrorsRecord {
  /** STRING. The column, its value, and what was expected. */
  error: string;
  /** STRING. The row as it was in the file. */
  line: string;
  /** STRING. The file that holds the row. */
  file: string | null;
  /** INTEGER. The line on which the row starts, from 1. */
  line_number: bigint | null;
  /** STRING. The dataset.table that the row was meant for. */
  target_table: string | null;
}

export interface Types {
  options: {
    /** A file or glob of JSON lines, or of one JSON array each. Keys are matched to columns by name. */
    inputJson: string;
    /** The table to load, as dataset.table. It needs a schema file. */
    table: string;
    /** The table for rejected rows. */
    errorsBqTable?: string;
    /** Replace the table's rows, add to them, replace the partitions that the new rows fall in, or update and insert by the primary key. */
    write?: "replace" | "append" | "partitions" | "merge";
    /** With --write merge: of the input's rows with one key, take the one with the highest value in this column. */
    latestBy?: string;
    /** Skip files whose content the table has taken before, under any name. */
    newFilesOnly?: boolean;
    /** The encoding, such as windows-1251 or shift_jis. Detected in each file when left out. */
    encoding?: string;
    /** How to read "03/04/2025". Left out, a date with two readings is an error. */
    dateOrder?: "dmy" | "mdy" | "ymd";
    /** The decimal mark of numbers in quotes, which tells how to read "1,234". */
    decimal?: "point" | "comma" | "." | ",";
    /** Whether a string in a JSON column stays a string, or is the text of the value. Left out, it stays, except in what `headrace query` prints. */
    jsonStrings?: "keep" | "parse";
    /** Fail, and change no table, when more than this share of the rows is rejected. */
    maxRejected?: number;
  };
  defaulted: "errorsBqTable" | "write";
  inputs: {
    /** A file or glob of JSON lines, or of one JSON array each. Keys are matched to columns by name. */
    inputJson: headrace.JsonInput;
  };
  outputs: {
    /** The table to load, as dataset.table. It needs a schema file. */
    table: headrace.Output<Record<string, unknown>>;
  };
  errors: JsonLoadErrorsRecord;
  rows: {
    table: Record<string, unknown>;
    errorsBqTable: JsonLoadErrorsRow;
  };
}

/** What the code is compiled against. A run checks its tables against this. */
export const compiled = {
  name: "json-load",
  columns: {
    errorsBqTable: [
      ["error","STRING",true],
      ["line","STRING",true],
      ["file","STRING",false],
      ["line_number","INTEGER",false],
      ["target_table","STRING",false],
    ],
  },
} as const;

/** Pass this to `pipeline`. */
export const generated: headrace.Generated<Types> = {
  ...compiled,
  inputs: {
    inputJson: "json",
  },
  outputs: ["table"],
  errors: "errorsBqTable",
};

// The written rows once more, as `loadTables` takes them from DoFns.

/** A row of json_load.errors. Input rows that json-load rejected, for all the tables that it loads. */
export interface JsonLoadErrorsRow {
  /** STRING. The column, its value, and what was expected. */
  error: string;
  /** STRING. The row as it was in the file. */
  line: string;
  /** STRING. The file that holds the row. */
  file?: string | null;
  /** INTEGER. The line on which the row starts, from 1. */
  line_number?: number | bigint | null;
  /** STRING. The dataset.table that the row was meant for. */
  target_table?: string | null;
}
