// A catalog from `headrace init` has no pipeline files. Its runs use those in the package.
import { Catalog, type CatalogContents, datasetOf, nameFaults } from '@headrace/catalog';
import { tryParseTableName } from '@headrace/catalog';
import type { Run } from './site-facts';

/**
 * The catalog, with the package's pipelines that have run and the package's tables that they wrote.
 * No stack has these, so they are deployed nowhere.
 */
export function withPackaged(
  folder: string,
  own: CatalogContents,
  runs: readonly Run[],
): CatalogContents {
  const files = new Catalog(folder);
  const besides = (names: string[], known: string[]): string[] => {
    const others = new Set(names);
    for (const name of known) others.delete(name);
    return [...others];
  };
  const pipelines = besides(
    runs.map(({ pipeline }) => pipeline),
    own.pipelines.map(({ name }) => name),
  )
    .filter((name) => nameFaults('pipeline', name).length === 0)
    .flatMap((name) => files.findPipeline(name) ?? []);
  const tables = besides(
    runs.flatMap(({ written }) => written.map(({ table }) => table)),
    [...own.tables, ...own.views].map(({ id }) => id),
  ).flatMap((id) => {
    const name = tryParseTableName(id);
    return (name && !name.project && files.findTable(id)) || [];
  });
  const datasets = besides(
    tables.map(({ id }) => datasetOf(id)),
    own.datasets.map(({ name }) => name),
  );
  return {
    ...own,
    tables: [...own.tables, ...tables],
    datasets: [...own.datasets, ...datasets.map((name) => ({ name, environments: [] }))],
    pipelines: [...own.pipelines, ...pipelines.map((each) => ({ ...each, environments: [] }))],
  };
}
