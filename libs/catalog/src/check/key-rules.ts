// The limits are those of BigQuery's page "Use primary and foreign keys".
import { count, didYouMean, listOf, quote } from '@headrace/base';
import type { JsonPath, Report } from '../model/findings';
import { describeType, type FieldType, sameName } from '../model/table';
import { tryParseTableName } from '../model/table-name';
import { readForeignKey } from '../read/read-keys';
import type { TableReading } from '../read/read-table';

const MAX_KEY_COLUMNS = 16;
const MAX_FOREIGN_KEYS = 64;
const KEY_TYPES: FieldType[] = [
  'BIGNUMERIC',
  'BOOLEAN',
  'BYTES',
  'DATE',
  'DATETIME',
  'INTEGER',
  'NUMERIC',
  'STRING',
  'TIMESTAMP',
];

function columnFault({ table, columns, unread }: TableReading, name: string): string | false {
  const field = table.fields.find((each) => sameName(each.name, name));
  if (field) {
    return (
      (field.mode === 'REPEATED' || !KEY_TYPES.includes(field.type)) &&
      `is ${describeType(field)}. A key takes single values of ${listOf(KEY_TYPES, 'or')}.`
    );
  }
  if (columns.some((column) => sameName(column.name, name)))
    return 'lies in a RECORD. A key takes only top-level columns.';
  if (columns.length === 0 || unread.some(({ entry }) => entry.name === name)) return false;
  const names = table.fields.map((each) => each.name);
  return `is not in the table.${didYouMean(name, names) || ` Use ${listOf(names, 'or', 10)}.`}`;
}

function checkColumns(
  reading: TableReading,
  names: readonly (string | undefined)[],
  path: JsonPath,
  report: Report,
): void {
  if (names.length === 0 || names.length > MAX_KEY_COLUMNS) {
    report(
      'invalid-key',
      path,
      `The key has ${count(names.length, 'column')}, but must have 1 to ${MAX_KEY_COLUMNS}.`,
    );
    return;
  }
  names.forEach((name, index) => {
    if (name === undefined) return;
    const isRepeat = names
      .slice(0, index)
      .some((earlier) => earlier !== undefined && sameName(earlier, name));
    const fault = isRepeat ? 'is listed twice. Remove one.' : columnFault(reading, name);
    if (fault) report('invalid-key', [...path, index], `The key’s column ${quote(name)} ${fault}`);
  });
}

/** What can be told of a table's keys from its own file. */
export function checkKeys(reading: TableReading, report: Report): void {
  const { primaryKey, foreignKeys } = reading.resource.tableConstraints ?? {};
  if (primaryKey?.columns)
    checkColumns(
      reading,
      primaryKey.columns,
      ['tableConstraints', 'primaryKey', 'columns'],
      report,
    );

  const names = new Set<string>();
  foreignKeys?.forEach((entry, index) => {
    const path = ['tableConstraints', 'foreignKeys', index];
    if (index === MAX_FOREIGN_KEYS)
      report(
        'invalid-key',
        path,
        `The table has ${foreignKeys.length} foreign keys, but the limit is ${MAX_FOREIGN_KEYS}. Remove some.`,
      );
    const columns = entry?.columnReferences?.map((pair) => pair?.referencingColumn);
    if (columns) checkColumns(reading, columns, [...path, 'columnReferences'], report);
    const key = readForeignKey(entry);
    if (!key) return;
    if (tryParseTableName(key.table)?.table !== entry!.referencedTable!.tableId)
      report(
        'invalid-key',
        [...path, 'referencedTable'],
        `${quote(key.table)} is not a table name. Give the dataset and the table each under its own key.`,
      );
    if (!key.name) return;
    if (names.has(key.name.toLowerCase()))
      report(
        'invalid-key',
        [...path, 'name'],
        `Two foreign keys are called ${quote(key.name)}. Rename one.`,
      );
    names.add(key.name.toLowerCase());
  });
}
