import {
  type CatalogContents,
  contentsIn,
  datasetOf,
  inheritedFields,
  type Table,
  withNamesSince,
} from '@headrace/catalog';

interface Files {
  catalog: CatalogContents;
  catalogFolder: string;
  environment: string;
  base: string | undefined;
}

/** With the columns that the stack declares, and every `was` that the files have had since the base. */
export function tablesToDeploy({ catalog, catalogFolder, environment, base }: Files): Table[] {
  const { tables, datasets } = contentsIn(catalog, environment);
  const byName = new Map(datasets.map((dataset) => [dataset.name, dataset]));
  return (base ? withNamesSince(base, catalogFolder, tables) : tables).map((table) => ({
    ...table,
    fields: inheritedFields(table, byName.get(datasetOf(table.id))),
  }));
}
