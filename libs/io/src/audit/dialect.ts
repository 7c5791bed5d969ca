import type { Field, Table, TableName } from '@headrace/catalog';

/** A table as the warehouse has it, which need not be as its file says. */
export interface StoredTable {
  fields: Field[];
  /** What follows FROM to read all its rows. */
  source(columns: readonly Field[]): string;
}

/** What an audit needs to know of one warehouse. Each `value` is SQL. */
export interface AuditDialect {
  /** Undefined if there is no such table. `file` tells what a column of text stands for. */
  find(name: TableName, file: Table | undefined): Promise<StoredTable | undefined>;
  /** Whether a column that is read only to be shown costs money. */
  billsByColumn: boolean;
  identifier(name: string): string;
  member(record: string, name: string): string;
  /** The least text that `value` gives for any `item` of the list. */
  least(list: string, item: string, value: string): string;
  text(field: Field, value: string): string;
  /** The value in a form that compares exactly with a `constant`. */
  comparable(field: Field, value: string): string;
  constant(field: Field, text: string): string;
  /** Tells a value that is in no order with others, where the type has such. */
  notANumber(field: Field, value: string): string | undefined;
  /** @param pattern In the syntax of RE2. */
  matches(value: string, pattern: string): string;
  /** Equal for equal keys, and NULL only for NULL. */
  key(field: Field, value: string): string;
  /** A list of the `most` lowest rows that meet the condition, as JSON arrays. Fillers may follow. */
  samples(condition: string, texts: string[], most: number): string;
}

/** The digits that an exact number keeps after the point. Undefined for any other type. */
export function scaleOf({ type, precision, scale = 0 }: Field): number | undefined {
  if (precision !== undefined) return scale;
  return ({ INTEGER: 0, NUMERIC: 9, BIGNUMERIC: 38 } as Record<string, number>)[type];
}
