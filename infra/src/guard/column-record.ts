// What the guard inside a stack knows of the files. Terraform compares it with the last deploy's.
import type { Approval, Field, Table } from '@headrace/catalog';
import { marksOf, TYPE_LETTERS } from './declared-moves';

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
  /** A letter for the type of each entry. An older record has none. */
  types: Record<string, string>;
  /** Like `columns`, the swaps that a table has made. */
  marks: Record<string, string>;
  /** By `table,rule,entry`. */
  permits: Record<string, Permit>;
}

type Entry = Pick<Field, 'name' | 'type'>;

/** Each column by its dotted name. A RECORD also has `name.`, which stands for its having fields. */
const entriesOf = (fields: readonly Field[], prefix = ''): Entry[] =>
  fields.flatMap(({ name, type, fields: inner }) => {
    const within = `${prefix}${name}.`;
    const below = inner?.length ? [{ name: within, type }, ...entriesOf(inner, within)] : [];
    return [{ name: prefix + name, type }, ...below];
  });

const listed = (entries: string[]): string => `,${entries.join(',')},`;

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
  const record: ColumnRecord = { columns: {}, types: {}, marks: {}, permits };
  for (const table of tables) {
    const entries = entriesOf(table.fields);
    record.columns[table.id] = listed(entries.map(({ name }) => name));
    record.types[table.id] = entries.map(({ type }) => TYPE_LETTERS[type]).join('');
    record.marks[table.id] = listed(marksOf(table));
  }
  return record;
}
