// What the guard inside a stack knows of the files. Terraform compares it with the last deploy's.
import type { Approval, Field, Table } from '@headrace/catalog';
import { marksOf } from './declared-moves';

/**
 * The approvals that let something leave the record, and the rule that the guard asks for in their
 * place. It cannot tell a key or clustering column from another.
 */
const STANDS_FOR: Record<string, string> = {
  'column-removed': 'column-removed',
  'clustering-column-removed': 'column-removed',
  'key-column-removed': 'column-removed',
  'external-column-removed': 'column-removed',
  'column-renamed': 'column-renamed',
  'nested-column-removed': 'nested-column-removed',
  'type-changed': 'type-changed',
};

interface Permit {
  table: string;
  entry: string;
  /** How many approvals in the file say this. */
  copies: number;
}

export interface ColumnRecord {
  /** For each table, its entries between commas: one string is far quicker in Terraform than a list. */
  columns: Record<string, string>;
  /** Likewise, the types of its columns and the swaps that it has made. An older record has none. */
  marks: Record<string, string>;
  /** By `table,rule,entry`. */
  permits: Record<string, Permit>;
}

/** A column's dotted name. A RECORD also has `name.`, which stands for its having fields. */
const entriesOf = (fields: readonly Field[], prefix = ''): string[] =>
  fields.flatMap(({ name, fields: inner }) => {
    const within = `${prefix}${name}.`;
    return [prefix + name, ...(inner?.length ? [within, ...entriesOf(inner, within)] : [])];
  });

/** No name of a table or column holds a comma, and no column's holds a dot. */
export function columnRecord(
  tables: readonly Table[],
  approvals: readonly Approval[],
): ColumnRecord {
  const permits: ColumnRecord['permits'] = {};
  for (const { table, rule, column } of approvals) {
    if (!Object.hasOwn(STANDS_FOR, rule) || column === null) continue;
    const entry = rule === 'type-changed' ? `${column}.` : column;
    (permits[`${table},${STANDS_FOR[rule]},${entry}`] ??= { table, entry, copies: 0 }).copies++;
  }
  const listed = (entries: (table: Table) => string[]): Record<string, string> =>
    Object.fromEntries(tables.map((table) => [table.id, `,${entries(table).join(',')},`]));
  return { columns: listed(({ fields }) => entriesOf(fields)), marks: listed(marksOf), permits };
}
