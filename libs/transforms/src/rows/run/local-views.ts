// The local warehouse stores no view, so a run works out its rows before the graph starts. A worker
// then reads them like any export, and needs no analyser.
import { randomUUID } from 'node:crypto';
import { UserError } from '@headrace/base';
import { compiledType, type Field, sameName } from '@headrace/catalog';
import { exportLines } from '@headrace/formats';
import { openWarehouse, storeFor, type TableExport, type TableRead } from '@headrace/io';
import type { Job } from '@headrace/runtime';
import { type Prepared, REGENERATE } from './prepare';

function fitView(id: string, fields: readonly Field[], wanted: readonly Field[]): Field[] {
  return wanted.map((column) => {
    const field = fields.find(({ name }) => sameName(name, column.name));
    const type = compiledType(column);
    if (field && compiledType(field) === type && field.rangeElementType === column.rangeElementType)
      return field;
    const fault = field
      ? `its column ${column.name} is ${compiledType(field)}, not ${type}`
      : `it has no column ${column.name} (${type})`;
    throw new UserError(`The pipeline cannot read the view ${id}: ${fault}. ${REGENERATE}`);
  });
}

const outlineOf = (fields: readonly Field[]): string =>
  fields.map((field) => `${field.name} ${compiledType(field)}`).join();

/** Undefined unless the read is of a view, and the warehouse is the local one. */
export async function exportLocalView(
  job: Job,
  { table: { id }, columns, partitions }: TableRead,
  { catalog, generated, warn }: Prepared,
): Promise<TableExport | undefined> {
  if (job.warehouse.kind !== 'duckdb' || !catalog.findView(id)) return undefined;
  if (partitions)
    throw new UserError(`${id} is a view, so it has no partitions to choose. Use filter.`);
  const { readLocalViews } = await import('@headrace/views');
  const [view] = await readLocalViews(catalog, openWarehouse(job.warehouse), [id], warn);
  const { fields, rows } = view!;
  const chosen = fitView(id, fields, columns);
  const compiled = generated.views?.[id];
  if (compiled && outlineOf(compiled) !== outlineOf(fields))
    warn(`The view ${id} has other columns than the pipeline's types. ${REGENERATE}`);
  const path = `${job.staging}/export-${randomUUID()}.tsv`;
  const store = storeFor(path, job.cloud);
  await store.write(path, [Buffer.from(exportLines(rows, chosen))]);
  return { files: await store.match(path, '.'), rows: rows.length };
}
