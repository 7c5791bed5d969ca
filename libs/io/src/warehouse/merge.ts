// What a merge is, in the terms that every warehouse shares.
import type { Field, Table } from '@headrace/catalog';
import { findColumn } from './export-values';
import type { Target } from './warehouse';

/**
 * The last column of a merge's shards. It has a character for each other column, which is "1" where
 * the input lacked that column, so that a stored row keeps its value. NULL: it lacked none.
 */
export const ABSENT: Field = { name: '_headrace_absent', type: 'STRING', mode: 'NULLABLE' };

/** The columns that a load's shards hold. A merge may leave out any, since the row may exist. */
export function shardColumns({
  write,
  columns,
}: Pick<Target, 'write'> & { columns: Field[] }): Field[] {
  if (write !== 'merge') return columns;
  const optional = (field: Field): Field =>
    field.mode === 'REQUIRED' ? { ...field, mode: 'NULLABLE' } : field;
  return [...columns.map(optional), ABSENT];
}

/** The columns of the primary key, as `among` spells them. None if the table has no key. */
export const keyColumns = ({ primaryKey = [], fields }: Table, among = fields): Field[] =>
  primaryKey.flatMap((name) => findColumn(among, name) ?? []);
