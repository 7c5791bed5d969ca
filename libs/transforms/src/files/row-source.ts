// What a reader of any format takes and gives, when its records become rows of a table.
import type { Field } from '@headrace/catalog';
import type { CellFlags, CsvParameters, ObjectRules, Source, TableRow } from '@headrace/formats';
import type { Input } from '../load/receipts';
import type { FileSource } from './extract-files';

export interface RowSource extends FileSource {
  parameters: CsvParameters &
    CellFlags &
    Pick<ObjectRules, 'jsonStrings'> & {
      /** Only text counts: a pipeline may have a flag of its own by this name. */
      nullMarker?: unknown;
    };
  fields: Field[];
}

export interface Use {
  from?: Input;
  /** Whether the rows get the forms that an author works with. */
  isForAuthor?: boolean;
  /** Whether they remember their lines, for a later step that may reject them. */
  keepsSources?: boolean;
  /** For a merge: whether their sources say which columns the file lacks. */
  notesLacking?: boolean;
  /** For a merge: the only columns that a file must have. Left out: the REQUIRED ones. */
  needed?: string[];
}

/** Converted rows, and their lines if those are kept. */
export interface Converted {
  rows: TableRow[];
  sources?: Source[];
}
