import { didYouMean, listOf, quote, UsageError, UserError } from '@headrace/base';
import { WRITE_MODES } from '@headrace/io';
import type { Writing } from '../plan';
import type { Column, ColumnOf } from './types';

/** A table that a pipeline writes, for `writeTo`. */
export interface Output<Table> {
  /** Its parameter's name in code. */
  readonly key: string;
  /** The `dataset.table` that this run writes. */
  readonly id: string;
  /** Never set. It only carries the row type. */
  readonly row?: Table;
}

export interface WriteOptions<Table, Write = Writing['write']> {
  /**
   * `replace` (when left out) gives the table these rows alone, and `append` adds them. `partitions`
   * replaces the partitions that they fall in. `merge` updates or inserts by the primary key, and a
   * column that a row leaves out keeps its value.
   */
  write?: Write;
  /** For a merge: of the rows with one key, the one with the highest value in this column counts. */
  latestBy?: Column<Table>;
  /** Skips the input files whose content the table has taken before. */
  newFilesOnly?: boolean;
  /**
   * Limits the write to one value of a STRING or DATE column, as in `{ ordered_on: day }`. Other
   * rows stay, and writing one stops the run. An undefined value sets no limit.
   */
  where?: string extends keyof Table
    ? Record<string, string | undefined>
    : { [Key in ColumnOf<Table, string>]?: string };
}

/** The compiler would say so too, but a run does not wait for it. */
export function refuseOtherOptions(others: object, known: string[]): void {
  const [name] = Object.keys(others);
  if (name === undefined) return;
  throw new UserError(
    `${quote(name)} is not an option.${didYouMean(name, known) || ` Use ${listOf(known, 'or')}.`}`,
  );
}

export function writingOf({
  write = 'replace',
  where = {},
  latestBy,
  newFilesOnly,
  ...others
}: WriteOptions<Record<string, unknown>>): Writing {
  refuseOtherOptions(others, ['write', 'where', 'latestBy', 'newFilesOnly']);
  if (!WRITE_MODES.includes(write)) {
    const modes = listOf(
      WRITE_MODES.map((mode) => quote(mode)),
      'or',
    );
    throw new UserError(`write is ${quote(write)}, but must be ${modes}.`);
  }
  if (latestBy !== undefined && write !== 'merge')
    throw new UsageError('--latest-by picks among the rows of one key, and needs --write merge.');
  if (newFilesOnly && write === 'replace') {
    throw new UsageError(
      '--new-files-only with --write replace would drop the rows of the files that it skips. Add --write append, partitions or merge.',
    );
  }
  const scopes = Object.entries(where).flatMap(([column, value]) =>
    value === undefined ? [] : { column, value },
  );
  if (scopes.length < 2)
    return { write, scope: scopes[0], latestBy, newFilesOnly: newFilesOnly || undefined };
  throw new UserError(
    `where has ${listOf(scopes.map(({ column }) => column))}, but takes one column.`,
  );
}
