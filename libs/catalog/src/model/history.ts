// The tables in which Headrace keeps its own history. They are stored data: only ever add to them.
import type { Field, Table } from './table';

export const HISTORY_DATASET = '_headrace';

const column = (name: string, type: Field['type'], description: string): Field => ({
  name,
  type,
  mode: 'REQUIRED',
  description,
});

export const RUNS_TABLE: Table = {
  id: `${HISTORY_DATASET}.runs`,
  description: 'One row for each run that was committed.',
  deletionProtection: true,
  fields: [
    column('id', 'STRING', 'Identifies the run.'),
    column('pipeline', 'STRING', 'The pipeline that ran.'),
    column('started', 'TIMESTAMP', 'When the run started.'),
    column('input_records', 'INTEGER', 'The rows that it read.'),
    column('wrong_records', 'INTEGER', 'The rows that it rejected.'),
    column('inputs', 'STRING', 'What it read, as a JSON array.'),
    column('tables', 'STRING', 'What each table got, as a JSON array.'),
  ],
};

export const FILES_TABLE: Table = {
  id: `${HISTORY_DATASET}.files`,
  description: 'One row for each time that a table took a file.',
  deletionProtection: true,
  clustering: ['table_id'],
  fields: [
    column('table_id', 'STRING', 'The table that took the file, as dataset.table.'),
    column('digest', 'STRING', 'Identifies the content. Empty: the table was replaced whole.'),
    column('name', 'STRING', 'The path under which it came.'),
    column('version', 'STRING', 'The generation of an object in a bucket, or else empty.'),
    column('run_id', 'STRING', 'The run that loaded it.'),
    column('loaded', 'TIMESTAMP', 'When that run was committed.'),
  ],
};

export const LOCKS_TABLE: Table = {
  id: `${HISTORY_DATASET}.locks`,
  description: 'Each transaction updates the rows of its tables, so that no two overlap.',
  deletionProtection: true,
  fields: [
    column('table_id', 'STRING', 'A table that runs write, as dataset.table.'),
    column('run_id', 'STRING', 'The run that last wrote it in a transaction, or else empty.'),
  ],
};

/** The stack creates each of these, and lets every pipeline read and write it. */
export const HISTORY_TABLES: Table[] = [RUNS_TABLE, FILES_TABLE, LOCKS_TABLE];
