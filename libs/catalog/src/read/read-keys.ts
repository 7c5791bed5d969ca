import { compact, present } from '../model/compact';
import type { JsonPath } from '../model/findings';
import type { ForeignKey, Table } from '../model/table';
import type { TableConstraints } from '../model/table-file';
import type { Pruned } from './shape';

type Constraints = Pruned<TableConstraints>;
type Spelling = (column: string) => string;

export const isAboutKeys = (path: JsonPath): boolean => path[0] === 'tableConstraints';

/** Undefined when a part of the key is missing. */
export function readForeignKey(
  entry: NonNullable<Constraints['foreignKeys']>[number],
  spelling: Spelling = (column) => column,
): ForeignKey | undefined {
  const { projectId, datasetId, tableId } = entry?.referencedTable ?? {};
  const pairs = Array.from(entry?.columnReferences ?? []);
  const columns = pairs.flatMap(({ referencingColumn: from, referencedColumn: to } = {}) =>
    from === undefined || to === undefined ? [] : { from: spelling(from), to },
  );
  if (datasetId === undefined || tableId === undefined) return undefined;
  if (columns.length === 0 || columns.length < pairs.length) return undefined;
  const table = `${projectId ? `${projectId}.` : ''}${datasetId}.${tableId}`;
  return compact({ name: entry?.name || undefined, table, columns });
}

export function readKeys(
  constraints: Constraints | null | undefined,
  spelling: Spelling,
): Pick<Table, 'primaryKey' | 'foreignKeys'> {
  return {
    primaryKey: present(constraints?.primaryKey?.columns)?.map(spelling),
    foreignKeys: present(constraints?.foreignKeys?.map((key) => readForeignKey(key, spelling))),
  };
}
