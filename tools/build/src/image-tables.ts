import { type Catalog, parseTableName, type PipelineFile, tableId } from '@headrace/catalog';

/**
 * The tables whose files an image holds: those that type a parameter, all that the pipeline may write,
 * and those that their foreign keys refer to. BigQuery could tell a table's columns, but not its checks.
 */
export function imageTables({ parameters, writes }: PipelineFile, catalog: Catalog): string[] {
  const known = catalog.tableIds();
  const named = [
    ...parameters.flatMap(({ schema, type, default: usual }) => [
      ...(schema ? [schema] : []),
      ...(schema && type === 'table' && usual ? [usual] : []),
    ]),
    ...writes.tables,
    ...known.filter((id) => writes.datasets.includes(parseTableName(id).dataset)),
  ];
  // A view's columns are in the bundle, and BigQuery runs it.
  const stored = named.filter((name) => catalog.findTable(name) ?? !catalog.findView(name));
  const ids = new Set(stored.map((name) => tableId(parseTableName(name))));
  for (const id of ids) {
    for (const { table } of catalog.table(id).foreignKeys ?? [])
      if (known.includes(table)) ids.add(table);
  }
  return [...ids];
}
