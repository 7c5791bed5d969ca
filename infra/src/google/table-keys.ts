import type { BigqueryTable } from '@cdktf/provider-google/lib/bigquery-table';
import { Annotations } from 'cdktf';
import {
  type ForeignKey,
  parseTableName,
  type Table,
  tableId,
  whyUnapplied,
} from '@headrace/catalog';
import { literal } from '../terraform/literal';
import { leaveAlone } from './bigquery';
import type { Context } from './context';

/**
 * Gives each table its keys. A foreign key needs its table to exist, so Terraform waits for that one.
 * Tables cannot wait for each other, so the key that would close a circle is left out, with a warning.
 * The live table may have a key that is left out, so its foreign keys are then left alone.
 */
export function addKeys(
  { environment: { project } }: Context,
  tables: readonly Table[],
  resources: Map<string, BigqueryTable>,
): void {
  const waitsFor = new Map(tables.map(({ id }) => [id, new Set<string>()]));
  const leadsTo = (from: string, to: string): boolean => {
    const reached = new Set([from]);
    for (const id of reached) waitsFor.get(id)!.forEach((next) => reached.add(next));
    return reached.has(to);
  };

  const unstated = new Set<string>();
  function apply(table: Table, key: ForeignKey): boolean {
    const name = parseTableName(key.table);
    const target = tableId(name);
    const isDeclared = (name.project ?? project) === project && waitsFor.has(target);
    const reason =
      whyUnapplied(table, isDeclared ? { ...key, table: target } : key) ??
      (isDeclared &&
        leadsTo(target, table.id) &&
        'Terraform cannot create tables whose keys form a circle');
    if (reason) {
      const mayBeLive = !isDeclared || target !== table.id;
      if (mayBeLive) unstated.add(table.id);
      const after = mayBeLive ? ' Once the table exists, no deploy changes its foreign keys.' : '';
      Annotations.of(resources.get(table.id)!).addWarning(
        `${reason}, so the foreign key from ${table.id} to ${key.table} is left out. \`headrace audit\` still checks it.${after}`,
      );
    } else if (isDeclared) waitsFor.get(table.id)!.add(target);
    return !reason;
  }

  for (const table of tables) {
    const resource = resources.get(table.id)!;
    const foreignKeys = (table.foreignKeys ?? [])
      .filter((key) => apply(table, key))
      .map(({ name, table: target, columns: [pair] }) => {
        const referenced = parseTableName(target);
        return {
          name: literal(name),
          referencedTable: {
            projectId: referenced.project ?? project,
            datasetId: literal(referenced.dataset),
            tableId: literal(referenced.table),
          },
          columnReferences: {
            referencingColumn: literal(pair!.from),
            referencedColumn: literal(pair!.to),
          },
        };
      });
    const hasKeys = table.primaryKey !== undefined || foreignKeys.length > 0;
    if (unstated.has(table.id))
      leaveAlone(resource, hasKeys ? 'table_constraints[0].foreign_keys' : 'table_constraints');
    if (!hasKeys) continue;
    resource.putTableConstraints({
      primaryKey: table.primaryKey && { columns: table.primaryKey.map(literal) },
      foreignKeys: foreignKeys.length ? foreignKeys : undefined,
    });
    const earlier = [...waitsFor.get(table.id)!];
    if (earlier.length)
      resource.dependsOn = earlier.map(
        (id) => `google_bigquery_table.${resources.get(id)!.friendlyUniqueId}`,
      );
  }
}
