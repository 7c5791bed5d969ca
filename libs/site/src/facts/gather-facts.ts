import { existsSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { type CatalogContents, dataFlow, readCatalog, tableHistories } from '@headrace/catalog';
import { parseTableName, tablePath } from '@headrace/catalog';
import { withPackaged } from './packaged';
import type { Defined, Edge, Run, SiteFacts } from './site-facts';
import { readViews } from './view-facts';
import { readWarehouse, type WarehouseSource } from './warehouse-facts';

const RUNS_ON_A_PAGE = 30;

/** By code units, so that every machine builds the same site. */
const sorted = <T>(items: readonly T[], key: (item: T) => string): T[] =>
  items.toSorted((a, b) => Number(key(a) > key(b)) - Number(key(a) < key(b)));

function inOrder(catalog: CatalogContents): CatalogContents {
  return {
    ...catalog,
    tables: sorted(catalog.tables, ({ id }) => id),
    views: sorted(catalog.views, ({ id }) => id),
    datasets: sorted(catalog.datasets, ({ name }) => name),
    buckets: sorted(catalog.buckets, ({ name }) => name),
    pipelines: sorted(catalog.pipelines, ({ name }) => name),
  };
}

function edgesOf(catalog: CatalogContents, reads: Map<string, string[]>): Edge[] {
  const { tables, views, buckets, pipelines } = catalog;
  const ids = [...tables, ...views].map(({ id }) => id);
  const names = new Set([...ids, ...[...buckets, ...pipelines].map(({ name }) => name)]);
  const idsIn = (dataset: string): string[] => ids.filter((id) => id.startsWith(`${dataset}.`));
  const edges = dataFlow({ pipelines, reads, idsIn }).filter(
    ({ from, to }) => names.has(from.name) && names.has(to.name),
  );
  return [...new Map(edges.map((edge) => [JSON.stringify(edge), edge])).values()];
}

function lastRunsBy(runs: readonly Run[], keysOf: (run: Run) => string[]): Map<string, Run[]> {
  const byKey = new Map<string, Run[]>();
  for (const run of runs) {
    for (const key of new Set(keysOf(run))) {
      const newer = byKey.get(key) ?? [];
      if (newer.length < RUNS_ON_A_PAGE) byKey.set(key, [...newer, run]);
    }
  }
  return byKey;
}

/** All that the site says of a catalog. Fails with the findings of `schema check` if it has errors. */
export async function gatherFacts(
  folder: string,
  source?: WarehouseSource,
  warn: (message: string) => void = () => {},
): Promise<SiteFacts> {
  const own = inOrder(readCatalog(folder));
  const { views, reads } = await readViews(folder, own);
  const { warehouse, counts, runs } = await readWarehouse(
    source,
    (recorded) => withPackaged(folder, own, recorded).tables,
    warn,
  );
  const catalog = inOrder(withPackaged(folder, own, runs));
  const ids = own.tables.map(({ id }) => id);
  const { head, byTable } = tableHistories(folder, ids);
  const ofTable = lastRunsBy(runs, ({ written }) => written.map(({ table }) => table));
  const ofPipeline = lastRunsBy(runs, ({ pipeline }) => [pipeline]);
  const defined = (file: string): Defined => (existsSync(join(folder, file)) ? { file } : {});
  return {
    title: basename(dirname(resolve(folder))) || 'Catalog',
    commit: head,
    datasets: catalog.datasets.map((dataset) => ({
      ...defined(`datasets/${dataset.name}.json`),
      dataset,
    })),
    tables: catalog.tables.map((table) => ({
      ...defined(tablePath(parseTableName(table.id))),
      table,
      revisions: byTable.get(table.id)?.revisions ?? [],
      revisionNotes: byTable.get(table.id)?.notes ?? ['This table comes with Headrace.'],
      ...counts.get(table.id),
      runs: ofTable.get(table.id) ?? [],
    })),
    views,
    pipelines: catalog.pipelines.map(
      ({ name, description, examples, parameters, environments }) => ({
        ...defined(`pipelines/${name}.json`),
        name,
        description,
        examples,
        flags: parameters,
        environments,
        runs: ofPipeline.get(name) ?? [],
      }),
    ),
    buckets: catalog.buckets.map((bucket) => ({ file: `buckets/${bucket.name}.json`, bucket })),
    edges: edgesOf(catalog, reads),
    warehouse,
  };
}
