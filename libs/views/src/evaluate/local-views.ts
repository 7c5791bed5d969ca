import { randomUUID } from 'node:crypto';
import { rm } from 'node:fs/promises';
import { type Catalog, type Field, parseTableName } from '@headrace/catalog';
import { exportSplits, readExport, type Row } from '@headrace/formats';
import { createSpillFolder, type TableRead, type Warehouse } from '@headrace/io';
import { refuseLargeInput } from './limits';
import { planViews, sizeOf } from './plan-views';
import { runView } from './run-view';

async function readRows(
  warehouse: Warehouse,
  reads: readonly TableRead[],
): Promise<Map<string, Row[]>> {
  const staging = await createSpillFolder();
  try {
    // As in a dry run, a table that is due to migrate is read as it will be, and left as it is.
    const exports = await warehouse.export({ id: randomUUID(), staging, isDryRun: true }, reads);
    const tables = new Map<string, Row[]>();
    for (const [index, { table, columns }] of reads.entries()) {
      const rows: Row[] = [];
      for (const split of exportSplits(exports[index]!.files))
        for await (const batch of readExport(split, columns, table.id, 'duckdb'))
          rows.push(...batch);
      tables.set(table.id, rows);
    }
    return tables;
  } finally {
    await rm(staging, { recursive: true, force: true });
  }
}

/** What these views hold, by the tables of the local warehouse. It changes nothing there. */
export async function readLocalViews(
  catalog: Catalog,
  warehouse: Warehouse,
  ids: readonly string[],
  warn: (message: string) => void,
): Promise<{ id: string; fields: Field[]; rows: Row[] }[]> {
  const approvals = catalog.approvals();
  const results = [];
  for (const plan of await planViews(catalog, ids)) {
    const reads = plan.inputs.map(({ table, columns }): TableRead => ({
      name: parseTableName(table.id),
      table,
      approvals: approvals.filter((approval) => approval.table === table.id),
      catalog: catalog.folder,
      // Even a view that only counts rows must be given them.
      columns: columns.length ? columns : table.fields.slice(0, 1),
    }));
    const sizes = await warehouse.measure(reads, warn);
    refuseLargeInput(
      plan.id,
      plan.inputs.map((input, index) => sizeOf(input, sizes[index]!)),
    );
    const rows = await runView(plan, await readRows(warehouse, reads));
    results.push({ id: plan.id, fields: plan.fields, rows });
  }
  return results;
}
