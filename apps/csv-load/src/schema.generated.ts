// Generated from schemas/ by `headrace schema types`. Do not edit.

import type * as headrace from '@headrace/transforms';

/** A row of csv_load.errors. Input rows that csv-load rejected, for all the tables that it loads. */
export interface CsvLoadErrorsRecord {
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
    /** A CSV file or glob. Columns are matched by name. */
    inputCsv: string;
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
    /** How to read 03/04/2025. Left out, each file must settle it. */
    dateOrder?: "dmy" | "mdy" | "ymd";
    /** The decimal mark, which tells how to read 1,234. Left out, each file must settle it. */
    decimal?: "point" | "comma" | "." | ",";
    /** The text that is NULL in every column. With it, an empty STRING cell is the empty string. */
    nullMarker?: string;
    /** The separator: one character, or "tab". Detected in each file when left out. */
    delimiter?: string;
    /** The encoding, such as windows-1251 or shift_jis. Detected in each file when left out. */
    encoding?: string;
    /** How a quote is written inside a quoted field. Doubled when left out. */
    quoteEscape?: "double" | "backslash";
    /** Whether a quoted field may span lines. Left out, it may unless its lines are clearly rows. */
    quotedLineBreaks?: "yes" | "no";
    /** The files have no header row, and their columns are in the expected order. */
    noHeader?: boolean;
    /** No field is quoted: a quote is a character like any other. */
    noQuotes?: boolean;
    /** A row may lack optional columns at its end. They are NULL. */
    allowJaggedRows?: boolean;
    /** Fail, and change no table, when more than this share of the rows is rejected. */
    maxRejected?: number;
  };
  defaulted: "errorsBqTable" | "write";
  inputs: {
    /** A CSV file or glob. Columns are matched by name. */
    inputCsv: headrace.CsvInput;
  };
  outputs: {
    /** The table to load, as dataset.table. It needs a schema file. */
    table: headrace.Output<Record<string, unknown>>;
  };
  errors: CsvLoadErrorsRecord;
  rows: {
    table: Record<string, unknown>;
    errorsBqTable: CsvLoadErrorsRow;
  };
}

/** What the code is compiled against. A run checks its tables against this. */
export const compiled = {
  name: "csv-load",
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
    inputCsv: "csv",
  },
  outputs: ["table"],
  errors: "errorsBqTable",
};

// The written rows once more, as `loadTables` takes them from DoFns.

/** A row of csv_load.errors. Input rows that csv-load rejected, for all the tables that it loads. */
export interface CsvLoadErrorsRow {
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
