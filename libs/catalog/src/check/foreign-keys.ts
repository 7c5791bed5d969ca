import { existsSync } from 'node:fs';
import { didYouMean, listOf, quote } from '@headrace/base';
import type { Report } from '../model/findings';
import { type Field, type ForeignKey, sameName, type Table } from '../model/table';
import { tablePath, tryParseTableName } from '../model/table-name';
import { diskFile, namesIn } from '../read/disk';
import { JsonFile } from '../read/json-file';
import { readForeignKey } from '../read/read-keys';
import { readTable, type TableReading } from '../read/read-table';
import { queryOnDisk } from '../read/view-files';

/** Why the stack cannot tell BigQuery of a foreign key, if it cannot. */
export function whyUnapplied({ id }: Table, key: ForeignKey): string | undefined {
  if (key.table === id) return 'BigQuery takes no foreign key from a table to itself';
  if (key.columns.length > 1) return 'Terraform’s provider takes no foreign key of several columns';
  return undefined;
}

export function keyMismatch(
  table: Table,
  { columns }: ForeignKey,
  target: Table,
): string | undefined {
  const { id, primaryKey } = target;
  if (!primaryKey) return `refers to ${id}, which has no primary key. Give it one.`;
  const isWhole =
    columns.length === primaryKey.length &&
    primaryKey.every((name) => columns.some(({ to }) => sameName(to, name)));
  if (!isWhole)
    return `refers to ${listOf(columns.map(({ to }) => quote(to)))}, but must refer to the primary key of ${id}: ${listOf(primaryKey.map(quote))}.`;
  const fieldOf = ({ fields }: Table, name: string): Field | undefined =>
    fields.find((field) => sameName(field.name, name));
  for (const { from, to } of columns) {
    const [own, other] = [fieldOf(table, from), fieldOf(target, to)];
    if (own && other && own.type !== other.type)
      return `joins ${quote(from)}, which is ${own.type}, to ${id}.${to}, which is ${other.type}. Give them one type.`;
  }
  return undefined;
}

/** Holds foreign keys to the files of the tables that they refer to. One that names a project is taken on trust. */
export function checkForeignKeys(
  { table, resource }: TableReading,
  root: string,
  report: Report,
): void {
  resource.tableConstraints?.foreignKeys?.forEach((entry, index) => {
    const path = ['tableConstraints', 'foreignKeys', index];
    const key = readForeignKey(entry);
    const name = key && tryParseTableName(key.table);
    if (!name) return;
    const reason = whyUnapplied(table, key);
    if (reason)
      report(
        'unapplied-key',
        path,
        `${reason}, so the stack leaves this one out. \`headrace audit\` still checks it.`,
      );
    if (name.project) return;

    const file = `${root}/${tablePath(name)}`;
    if (!existsSync(file)) {
      if (queryOnDisk(`${root}/views/${name.dataset}/${name.table}`)) {
        const message = `${quote(key.table)} is a view, which has no key. Refer to a table.`;
        return report('invalid-key', [...path, 'referencedTable'], message);
      }
      const known = namesIn(`${root}/tables`).map((each) => each.replace('/', '.'));
      const message = `The table ${quote(key.table)} has no file. Add ${tablePath(name)}, or give "projectId" for a table outside the catalog.${didYouMean(key.table, known)}`;
      return report('broken-reference', [...path, 'referencedTable'], message);
    }
    const target = readTable(key.table, new JsonFile(diskFile(file)))?.table;
    const fault = target && keyMismatch(table, key, target);
    if (fault) report('invalid-key', [...path, 'columnReferences'], `The foreign key ${fault}`);
  });
}
