// A merge leaves alone what its input lacks, so each row says which columns those are.
import type { Field } from '@headrace/catalog';
import { isPlainObject, type Row, type Source } from '@headrace/formats';
import { ABSENT, columnReader } from '@headrace/io';

const isEmpty = (value: unknown): boolean =>
  value === null || (Array.isArray(value) && value.length === 0);

/**
 * Returns a function that adds `ABSENT` to a row. A column is absent if the row leaves it out, or if
 * the row's file did and no step has given it a value since.
 */
export function absenceMarker(columns: readonly Field[]): (row: Row, source?: Source) => Row {
  const readers = columns.map(({ name }) => columnReader(name));
  return (row, source) => {
    if (typeof row !== 'object' || row === null) return row;
    let mask = '';
    for (const [at, { name, defaultValueExpression }] of columns.entries()) {
      const value = readers[at]!(row);
      const wasLacking =
        source?.lacks?.includes(name) && (isEmpty(value) || defaultValueExpression);
      mask += value === undefined || wasLacking ? '1' : '0';
    }
    if (!mask.includes('1')) return row;
    const copy = isPlainObject(row) ? { ...row } : (Object.create(row) as Row);
    return Object.assign(copy, { [ABSENT.name]: mask });
  };
}
