import type { Field } from '@headrace/catalog';
import { checksJudge, Rejected, type Row } from '@headrace/formats';
import { ABSENT, columnReader, keyColumns } from '@headrace/io';
import type { Destination } from '@headrace/runtime';

export type Judge = (row: Row) => Rejected | undefined;

const isNull = ({ name }: Field): ((row: Row) => boolean) => {
  const read = columnReader(name);
  return (row) => (read(row) ?? null) === null;
};

/**
 * Holds checked rows to what their table asks beyond its types. Undefined if it asks nothing.
 * A merge's rows have been checked as if no column were REQUIRED, so that is done here.
 */
export function rowJudge({ table, columns, write }: Destination): Judge | undefined {
  const isMerge = write === 'merge';
  const key = keyColumns(table, columns);
  const judges = columns.flatMap((field, at): Judge[] => {
    const [isKey, isRequired, isEmpty] = [
      key.includes(field),
      field.mode === 'REQUIRED',
      isNull(field),
    ];
    if (isMerge ? !isKey && !isRequired : !isKey || isRequired) return [];
    const rejected = new Rejected(
      `empty ${field.name}`,
      `Column ${field.name} is empty: expected a value, because the column is ${isKey ? 'part of the primary key' : 'REQUIRED'}.`,
    );
    const isKept = (row: Row): boolean =>
      !isKey && (row[ABSENT.name] as string | undefined)?.[at] === '1';
    return [(row) => (isEmpty(row) && !isKept(row) ? rejected : undefined)];
  });
  const checks = checksJudge(columns);
  if (checks) judges.push(checks);
  if (judges.length === 0) return undefined;
  return (row) => {
    for (const judge of judges) {
      const rejected = judge(row);
      if (rejected) return rejected;
    }
    return undefined;
  };
}
