import { compact } from '../model/compact';
import { isError } from '../model/findings';
import type { Table } from '../model/table';
import { findingAsText, refuseErrors } from '../read/format-findings';
import type { JsonFile } from '../read/json-file';
import { isAboutKeys } from '../read/read-keys';
import { checkedTable } from './table-rules';

const warned = new Set<string>();

/**
 * Reads a table for use, and fails if its file has errors. The first release took anything as
 * `tableConstraints`, so a fault there only warns, and the table opens without that kind of key.
 */
export function openTable(id: string, file: JsonFile): Table | undefined {
  const table = checkedTable(id, file)?.table;
  const errors = file.findings.filter(isError);
  const faults = file.faults.filter(({ path }) => isAboutKeys(path));
  if (!table || errors.length > faults.length) refuseErrors(errors);
  if (!table || errors.length === 0) return table;

  const warning = `The faulty keys of ${id} are not held.\n${errors.map(findingAsText).join('\n')}`;
  if (!warned.has(warning)) process.emitWarning(warning);
  warned.add(warning);
  const sound = <Key>(name: string, key: Key): Key | undefined =>
    faults.some(({ path }) => path[1] === name) ? undefined : key;
  return compact({
    ...table,
    primaryKey: sound('primaryKey', table.primaryKey),
    foreignKeys: sound('foreignKeys', table.foreignKeys),
  });
}
