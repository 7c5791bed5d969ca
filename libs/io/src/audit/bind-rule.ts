// Finds the stored columns that a rule speaks of, or says why it cannot be checked.
import { isUserError } from '@headrace/base';
import { describeType, type Field, parseTableName, type Table } from '@headrace/catalog';
import { findColumn } from '../warehouse/export-values';
import type { AuditDialect, StoredTable } from './dialect';
import type { Rule } from './rules';

export interface BoundRule {
  rule: Rule;
  /** The rule's paths, through the stored columns. */
  paths: Field[][];
  /** What a foreign key refers to. */
  parent?: { table: StoredTable; columns: Field[] };
}

export interface Obstacle {
  reason: string;
  /** The rule is about a table that this warehouse cannot have. */
  isOutOfReach?: true;
}

export interface Surroundings {
  dialect: AuditDialect;
  /** Whether a table that names a project lies beyond this warehouse. */
  isLocal: boolean;
  fileOf(table: string): Table | undefined;
}

const kindOf = ({ type, mode }: Field): string =>
  `${type.replace(/^BIG/, '')} ${mode === 'REPEATED'}`;

const MEND = 'Bring the table in line with its file.';

function storedPath(names: string[], file: Field[], stored: Field[]): Field[] | Obstacle {
  const path: Field[] = [];
  for (const name of names) {
    const [wanted, found] = [findColumn(file, name), findColumn(stored, name)];
    const column = names.slice(0, path.length + 1).join('.');
    if (!found) return { reason: `The stored table has no column ${column}. ${MEND}` };
    if (wanted && kindOf(wanted) !== kindOf(found)) {
      return {
        reason: `The column ${column} is stored as ${describeType(found)}, but is ${describeType(wanted)} in its file. ${MEND}`,
      };
    }
    path.push(found);
    [file, stored] = [wanted?.fields ?? [], found.fields ?? []];
  }
  return path;
}

export async function bindRule(
  rule: Rule,
  file: Table,
  stored: StoredTable,
  { dialect, isLocal, fileOf }: Surroundings,
): Promise<BoundRule | Obstacle> {
  const paths: Field[][] = [];
  for (const names of rule.paths) {
    const path = storedPath(names, file.fields, stored.fields);
    if ('reason' in path) return path;
    paths.push(path);
  }
  if (rule.kind !== 'foreignKey') return { rule, paths };

  const { table: id, columns: pairs } = rule.key;
  const name = parseTableName(id);
  let table: StoredTable | undefined;
  try {
    table = await dialect.find(name, fileOf(id));
  } catch (error) {
    if (!isUserError(error)) throw error;
    return { reason: error.message };
  }
  if (!table && isLocal && name.project) {
    return {
      reason: `It refers to ${id}, which is in another project. Audit it on BigQuery.`,
      isOutOfReach: true,
    };
  }
  if (!table) return { reason: `It refers to ${id}, which is not in the warehouse.` };
  const columns: Field[] = [];
  for (const [at, { from, to }] of pairs.entries()) {
    const [own, found] = [paths[at]![0]!, findColumn(table.fields, to)];
    if (!found) return { reason: `The stored table ${id} has no column ${to}.` };
    if (kindOf(found) !== kindOf(own)) {
      return {
        reason: `${from} is ${describeType(own)}, but ${to} of ${id} is stored as ${describeType(found)}.`,
      };
    }
    columns.push(found);
  }
  return { rule, paths, parent: { table, columns } };
}
