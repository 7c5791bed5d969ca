// The first plan has read every table already, so it tells which few are worth a call to BigQuery.
import { isDeepStrictEqual } from 'node:util';
import {
  type Carried,
  carriedColumns,
  type Change,
  changeOf,
  compareTables,
  type Field,
  providerFields,
  type Table,
} from '@headrace/catalog';
import { type ResourceChange, tableIdIn, tableIn, type Values } from '../guard/plan';

/** A table of the catalog that exists, and that the plan changes. */
export interface PlannedTable {
  resource: ResourceChange;
  live: Table;
  wanted: Table;
}

export function plannedTables(
  plan: readonly ResourceChange[],
  tables: readonly Table[],
): PlannedTable[] {
  const files = new Map(tables.map((table) => [table.id, table]));
  return plan.flatMap((resource) => {
    const { before, after, actions } = resource.change;
    if (resource.type !== 'google_bigquery_table' || !before || !after) return [];
    const wanted = files.get(tableIdIn(before));
    if (!wanted || actions.includes('no-op')) return [];
    const live = { ...tableIn(wanted.id, before), labels: before.effective_labels ?? undefined };
    return { resource, live, wanted };
  });
}

const carriedIn = ({ live, wanted }: PlannedTable): Carried[] => carriedColumns(live, wanted);

/** A column that no file has is to be dropped, or was parked by a migration that stopped. */
export function mayHaveSteps(table: PlannedTable): boolean {
  if (table.resource.change.importing || table.live.kind) return false;
  const names = new Set(table.wanted.fields.map(({ name }) => name));
  return table.live.fields.some(({ name }) => !names.has(name)) || carriedIn(table).length > 0;
}

/**
 * Terraform must never meet a declared migration: it would replace the table, or label it as swapped
 * when it is not. So no approval lifts this.
 */
export function leftUndone(table: PlannedTable): Change[] {
  const cure = table.resource.change.importing
    ? 'A table is imported as it is. Deploy its import first, and change it afterwards.'
    : 'The deploy has no step that would do so. To go without the values, take "was" out of the file.';
  return carriedIn(table).map(({ from, to }) =>
    changeOf(table.wanted.id, {
      rule: 'blocked-by-guard',
      column: to.name,
      message: `The values of column ${JSON.stringify(from.name)} have not been carried over, as "was" asks. ${cure}`,
    }),
  );
}

/** A replacement shows as gone what an update keeps: a dataset's key, and foreign keys that cannot be stated. */
function leftAlone({ resource, live, wanted }: PlannedTable): Values {
  const { before, after } = resource.change;
  const isInFile = (_key: unknown, index: number): boolean => {
    const { table, columns } = live.foreignKeys![index]!;
    return !!wanted.foreignKeys?.some(
      (key) => `.${table}`.endsWith(`.${key.table}`) && isDeepStrictEqual(key.columns, columns),
    );
  };
  const [planned] = after!.table_constraints ?? [];
  const kept = before!.table_constraints?.[0]?.foreign_keys?.filter(isInFile) ?? [];
  return {
    encryption_configuration: before!.encryption_configuration,
    table_constraints: [{ ...planned, foreign_keys: [...(planned?.foreign_keys ?? []), ...kept] }],
  };
}

/** What Terraform will plan for the table once the steps have given it these columns. */
export function asMigrated(table: PlannedTable, fields: Field[]): ResourceChange {
  const { resource, live } = table;
  const { change } = resource;
  const before = { ...change.before, schema: JSON.stringify(providerFields(fields)) };
  const planned = tableIn(live.id, change.after!).fields;
  const stillReplaces = compareTables({ ...live, fields }, { ...live, fields: planned }).some(
    ({ effect }) => effect === 'replaces-table',
  );
  const causes = change.replace_paths ?? [];
  const left = causes.filter(([key]) => key !== 'schema' || stillReplaces);
  if (left.length || causes.length === 0)
    return { ...resource, change: { ...change, before, replace_paths: left } };
  const after = { ...change.after, ...leftAlone(table) };
  return { ...resource, change: { actions: ['update'], before, after } };
}
