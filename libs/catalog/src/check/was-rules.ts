import { quote } from '@headrace/base';
import type { Report } from '../model/findings';
import { earlierNames } from '../model/swaps';
import type { Table } from '../model/table';
import type { Column } from '../read/read-fields';
import type { TableReading } from '../read/read-table';

function whyIdle({ field, parent }: Column, { kind }: Table): string | undefined {
  if (parent)
    return 'BigQuery cannot rename or retype a field of a RECORD. Add a new field beside the old one instead.';
  if (kind) return `a table of type ${kind} stores no values to carry over. Remove it.`;
  const isSame = field.was?.every(
    ({ name = field.name, type = field.type }) => name === field.name && type === field.type,
  );
  return isSame
    ? 'it has the name and type that the column has now. Give the old ones there, and the new ones in "name" and "type". A change of size needs no "was".'
    : undefined;
}

export function checkWas({ columns, table }: TableReading, report: Report): void {
  const heirs = new Map<string, Column>();
  for (const column of columns.filter(({ field }) => field.was)) {
    const [name, path] = [quote(column.name), [...column.path, 'was']];
    const reason = whyIdle(column, table);
    if (reason) report('idle-was', path, `The "was" of ${name} does nothing: ${reason}`, 'key');
    for (const old of column.parent ? [] : earlierNames(column.field)) {
      const rival = heirs.get(old);
      if (!rival) heirs.set(old, column);
      else {
        const message = `Columns ${quote(rival.name)} and ${name} both say that they were ${quote(old)}, but its values can go to only one. Keep the "was" of the latest change.`;
        report('invalid-was', path, message);
      }
    }
  }
}
