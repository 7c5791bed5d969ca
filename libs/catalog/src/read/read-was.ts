import { quote } from '@headrace/base';
import { compact, present } from '../model/compact';
import type { JsonPath, Report } from '../model/findings';
import type { Was } from '../model/table';
import type { WasEntry } from '../model/table-file';
import { type Column, isTypeName, readType } from './read-fields';
import type { Pruned } from './shape';

const EXAMPLE = 'Give the old name, the old type or both: {"name": "fax", "type": "STRING"}.';

function readEntry(entry: Pruned<WasEntry>, path: JsonPath, report: Report): Was | undefined {
  if (typeof entry === 'string' && isTypeName(entry)) {
    const text = quote(entry);
    const message = `${text} could be an old name or an old type. Write {"name": ${text}} or {"type": ${text}}.`;
    return void report('invalid-was', path, message);
  }
  const { name, type } = typeof entry === 'string' ? { name: entry, type: null } : entry;
  if (name?.trim() === '') return void report('invalid-was', path, `The name is empty. ${EXAMPLE}`);
  if (typeof name !== 'string' && typeof type !== 'string')
    return void report('invalid-was', path, `"was" says nothing. ${EXAMPLE}`);
  const known = typeof type === 'string' ? readType(type, [...path, 'type'], report) : undefined;
  return name || known ? compact({ name: name ?? undefined, type: known }) : undefined;
}

/** Text alone is an old name. */
export function readWas({ entry: { was }, path }: Column, report: Report): Was[] | undefined {
  if (was === undefined || was === null) return undefined;
  const at = [...path, 'was'];
  if (!Array.isArray(was)) return present([readEntry(was, at, report)]);
  if (was.length === 0) report('invalid-was', at, `"was" says nothing. ${EXAMPLE}`);
  return present(
    was.map((entry, index) =>
      entry === undefined ? undefined : readEntry(entry, [...at, index], report),
    ),
  );
}
