import { count, quote } from '@headrace/base';

import type { Report } from '../model/findings';
import type { Column } from '../read/read-fields';
import type { JsonFile } from '../read/json-file';
import { readTable, type TableReading } from '../read/read-table';
import { sameName } from '../model/table';
import { checkChecks } from './checks-rules';
import { checkColumn } from './column-rules';
import { checkTableFates } from './fate-rules';
import { checkKeys } from './key-rules';
import { checkLayout } from './layout-rules';
import { checkDescription, checkExpiry, checkLabels } from './shared-rules';
import { checkWas } from './was-rules';

const MAX_COLUMNS = 10_000;
const MAX_POLICY_TAGS = 1000;

function checkNames({ columns, table }: TableReading, report: Report): void {
  const siblings = new Map<Column | undefined, Map<string, Column>>();
  const tableName = table.id.split(/[./#]/).at(-1)!;
  for (const column of columns) {
    const { field, parent, path, name } = column;
    if (!siblings.has(parent)) siblings.set(parent, new Map());
    const seen = siblings.get(parent)!;
    const twin = seen.get(field.name.toLowerCase());
    if (twin) {
      const message = `Column ${quote(name)} has the same name as ${quote(twin.name)} above; letter case does not count. Rename or remove one.`;
      report('duplicate-column', [...path, 'name'], message);
    } else seen.set(field.name.toLowerCase(), column);
    if (!parent && sameName(name, tableName)) {
      const message = `Column ${quote(name)} is named after its table, so a query must give the table an alias to select it. Consider renaming it.`;
      report('awkward-column-name', [...path, 'name'], message);
    }
  }
}

function checkCounts({ columns, resource, fieldsPath }: TableReading, report: Report): void {
  if ((resource.schema?.fields ?? resource.fields)?.length === 0) {
    report(
      'no-columns',
      fieldsPath,
      'The table has no columns. Add one, such as {"name": "id", "type": "STRING"}.',
    );
  }
  const leaves = columns.filter(({ field }) => field.type !== 'RECORD');
  if (leaves.length > MAX_COLUMNS) {
    const message = `The table has ${count(leaves.length, 'column')}, but the limit is 10,000. Split it, or move some into a JSON column.`;
    report('too-many-columns', leaves[MAX_COLUMNS]!.path, message);
  } else if (columns.length > MAX_COLUMNS) {
    const message = `The table has ${count(columns.length, 'column')} if BigQuery counts RECORDs, which is over the limit of 10,000.`;
    report('near-limit', columns[MAX_COLUMNS]!.path, message);
  }
  const tags = new Set(columns.flatMap(({ field }) => field.policyTags ?? []));
  if (tags.size > MAX_POLICY_TAGS) {
    report(
      'invalid-policy-tags',
      fieldsPath,
      `The table has ${tags.size} different policy tags, but the limit is 1,000. Share some.`,
    );
  }
}

function checkTable(reading: TableReading, report: Report): void {
  const { table, columns } = reading;
  for (const column of columns) {
    checkColumn(column, report);
    checkChecks(column, report);
  }
  checkKeys(reading, report);
  checkNames(reading, report);
  checkCounts(reading, report);
  // The columns of a view that lists none are known only from its query.
  if (columns.length || !table.kind?.endsWith('VIEW')) checkLayout(table, report);
  checkLabels(table.labels, report);
  checkDescription(table.description, report);
  checkExpiry(table.expirationTime, report);
}

function reportUnmanaged(path: string[], report: Report): void {
  const message = `Headrace does not manage ${quote(path.at(-1))}: it takes effect only if your own Terraform applies it.`;
  report('unmanaged-key', path, message, 'key');
}

/** Here it is the repository's own Terraform that gets the file. */
function checkOutsideCatalog({ keys, unmanaged, columns }: TableReading, report: Report): void {
  for (const key of Object.keys(unmanaged))
    reportUnmanaged(key === 'foreignTypeInfo' ? ['schema', key] : [key], report);
  if (keys) reportUnmanaged(['tableConstraints'], report);
  for (const { name, path } of columns.filter(({ entry }) => entry.checks !== undefined)) {
    const message = `Column ${quote(name)} has "checks", which hold only in a catalog. Given this file directly, Terraform shows a change on every plan.`;
    report('non-canonical', [...path, 'checks'], message, 'key');
  }
  for (const { name, path } of columns.filter(({ field }) => field.was)) {
    const message = `The "was" of ${quote(name)} does nothing: only a catalog’s deploy migrates. Your own Terraform replaces the table.`;
    report('idle-was', [...path, 'was'], message, 'key');
  }
}

/** Reads a table, and reports to `file` every rule that it breaks. */
export function checkedTable(
  id: string,
  file: JsonFile,
  inCatalog = true,
): TableReading | undefined {
  const reading = readTable(id, file, inCatalog);
  if (reading) checkTable(reading, file.report);
  if (reading && inCatalog) checkWas(reading, file.report);
  if (reading) (inCatalog ? checkTableFates : checkOutsideCatalog)(reading, file.report);
  return reading;
}
