import { compact } from '../model/compact';
import { isError } from '../model/findings';
import type { Table } from '../model/table';
import { findingAsText, refuseErrors } from '../read/format-findings';
import type { JsonFile } from '../read/json-file';
import { isAboutKeys } from '../read/read-keys';
import { isFreeForm } from '../read/read-table';
import { checkedTable } from './table-rules';

const warned = new Set<string>();

/**
 * Reads a table for use, and fails if its file has errors. The first release took anything as
 * `tableConstraints`, so a fault there only warns, and the table opens without that kind of key. What
 * only the stack needs, or refuses, is no fault in a run.
 */
export function openTable(id: string, file: JsonFile): Table | undefined {
  const table = checkedTable(id, file)?.table;
  const errors = file.findings.filter(isError);
  const borne = file.faults.filter(({ rule, path }) => rule === 'refused-key' || isFreeForm(path));
  // A view may leave its columns out, but a run needs them.
  if (!table?.fields.length || errors.length > borne.length) refuseErrors(errors);
  const faults = borne.filter(({ path }) => isAboutKeys(path));
  if (!table || faults.length === 0) return table;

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
