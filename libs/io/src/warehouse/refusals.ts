// Why a commit changes nothing, in the same words on every warehouse.
import { count, listOf, printable, quote, UserError } from '@headrace/base';
import { isWhole, type Load } from './warehouse';

export const KEYS_SHOWN = 5;

/** The keys that have some fault. */
export interface FaultyKeys {
  total: number;
  /** The lowest `KEYS_SHOWN`, each as the text of its columns. */
  lowest: string[][];
}

function refusal(
  { table }: Load,
  { total, lowest }: FaultyKeys,
  fault: string,
  mend: string,
): UserError {
  const keys = lowest.map((values) =>
    printable(
      `  ${values.map((value, at) => `${table.primaryKey![at]} ${quote(value)}`).join(', ')}`,
    ),
  );
  const more = total > keys.length ? [`  and ${count(total - keys.length, 'other')}`] : [];
  return new UserError([`${fault}, so no table was changed.`, ...keys, ...more, mend].join('\n'));
}

export const repeatedKeys = (load: Load, keys: FaultyKeys): UserError =>
  refusal(
    load,
    keys,
    `The run would repeat ${count(keys.total, 'primary key')} in ${load.table.id}`,
    isWhole(load)
      ? 'Keep one row for each key in the input.'
      : 'Each is in the input twice, or in the table already. To update rows by their key, use --write merge.',
  );

export const conflictingRows = (load: Load, keys: FaultyKeys): UserError =>
  refusal(
    load,
    keys,
    `The input has rows that differ for ${count(keys.total, 'key')} of ${load.table.id}`,
    load.latestBy
      ? `Those rows have the same ${load.latestBy}, so --latest-by cannot choose. Keep one of each.`
      : 'Keep one row for each key, or let a column choose with --latest-by COLUMN.',
  );

/** @param columns The REQUIRED ones that some new row lacks. */
export const incompleteRows = (load: Load, keys: FaultyKeys, columns: string[]): UserError =>
  refusal(
    load,
    keys,
    `The input lacks ${listOf(columns, 'or')}, which is REQUIRED, for ${count(keys.total, 'key')} that ${load.table.id} does not have yet`,
    'Add the column to the input, or leave those rows out.',
  );

export const takenMeanwhile = ({ table }: Load, names: string[]): UserError =>
  new UserError(
    `Another run has just loaded ${printable(names[0]!)}${names.length > 1 ? ` and ${count(names.length - 1, 'other file')}` : ''} into ${table.id}, so this one changed no table. Run again to load any files that are still new.`,
  );
