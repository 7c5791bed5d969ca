// A table is deployed before its pipelines. A job that starts in between has the table's old file.
import { listOf, quote, UserError } from '@headrace/base';
import { type Field, isSwapLabel, sameName, swapLabels, type Table } from '@headrace/catalog';
import type { LiveTable } from './live-table';

const namesBeyond = (fields: readonly Field[], others: readonly Field[]): string[] =>
  fields.flatMap(({ name }) => (others.some((other) => sameName(other.name, name)) ? [] : name));

const CURE =
  'Nothing was changed. Run again once the table and the pipeline are both deployed from the same file.';

/**
 * Fails where going on would take a renamed column for an empty one, or a swapped one for the other.
 * @param used The columns that the run needs. Left out, all of the file's.
 */
export function refuseOutdatedFile(
  file: Table,
  live: Pick<LiveTable, 'labels'> & { fields: readonly Field[] },
  used: readonly Field[] = file.fields,
): void {
  if (file.fields.length === 0) return;
  const [gone, unknown] = [namesBeyond(used, live.fields), namesBeyond(live.fields, file.fields)];
  if (gone.length && unknown.length) {
    throw new UserError(
      `${file.id} has no column ${listOf(gone.map(quote), 'or', 5)}, but it has ${listOf(unknown.map(quote), 'and', 5)}, which its file does not. A column seems to be renamed. ${CURE}`,
    );
  }
  const declared = swapLabels(file);
  if (Object.keys(live.labels ?? {}).some((key) => isSwapLabel(key) && !(key in declared)))
    throw new UserError(
      `Columns of ${file.id} have swapped names, and its file does not say so. ${CURE}`,
    );
}
