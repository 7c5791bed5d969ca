// A merge leaves alone what its input lacks, so each row says which columns those are.
import { UserError } from '@headrace/base';
import type { Field } from '@headrace/catalog';
import { isPlainObject, type Row, type Source } from '@headrace/formats';
import { ABSENT, columnReader } from '@headrace/io';

const isEmpty = (value: unknown): boolean =>
  value === null || (Array.isArray(value) && value.length === 0);

/**
 * Returns a function that adds `ABSENT` to a row. A column is absent if the row leaves it out, or if
 * the row's file did and no step has given it a value since.
 * @param isAsRead Whether the rows come straight from their reader.
 */
export function absenceMarker(
  columns: readonly Field[],
  isAsRead: boolean,
): (row: Row, source?: Source) => Row {
  const readers = columns.map(({ name }) => columnReader(name));
  function isAbsent(
    { name, defaultValueExpression }: Field,
    value: unknown,
    source?: Source,
  ): boolean {
    if (value === undefined) return true;
    if (!source?.lacks?.includes(name)) return false;
    if (isAsRead || isEmpty(value)) return true;
    if (!defaultValueExpression) return false;
    throw new UserError(
      `${source.file} has no ${name}, so the merge cannot tell that column's default from a value that a step gave it. Add it to the file, or leave it out of the rows.`,
    );
  }
  return (row, source) => {
    let mask = '';
    for (const [at, field] of columns.entries())
      mask += isAbsent(field, readers[at]!(row), source) ? '1' : '0';
    if (!mask.includes('1')) return row;
    const copy = isPlainObject(row) ? { ...row } : (Object.create(row) as Row);
    return Object.assign(copy, { [ABSENT.name]: mask });
  };
}
