import { checkCatalog } from './check-files';
import { type Approval, hasPlaceholderReason } from '../model/approval';
import { isDeployedTo } from '../model/deployment';
import { refuseErrors } from '../read/format-findings';
import type { Imported } from '../model/imported';
import type { PipelineFile } from '../model/pipeline';
import type { Bucket, Dataset } from '../model/resources';
import type { Table } from '../model/table';
import { datasetOf } from '../model/table-name';
import type { View } from '../model/view';

export interface CatalogContents {
  tables: Table[];
  /** With those that table files hold. */
  views: View[];
  /** With those that have tables or views but no file. */
  datasets: Dataset[];
  buckets: Bucket[];
  pipelines: PipelineFile[];
  /** Without those whose reason is still the placeholder. */
  approvals: Approval[];
  imported?: Imported;
}

/** Everything in a catalog. Fails with the findings of `schema check` if it has errors. */
export function readCatalog(folder: string): CatalogContents {
  const contents: CatalogContents = {
    tables: [],
    views: [],
    datasets: [],
    buckets: [],
    pipelines: [],
    approvals: [],
  };
  const { findings } = checkCatalog(folder, (item) => {
    const { table, view, dataset, bucket, pipeline, approvals, imported } = item;
    if (imported) contents.imported = imported;
    if (view) contents.views.push(view);
    else if (table) contents.tables.push(table.table);
    if (dataset) contents.datasets.push(dataset);
    if (bucket) contents.buckets.push(bucket);
    if (pipeline) contents.pipelines.push(pipeline);
    if (approvals) contents.approvals = approvals.filter((each) => !hasPlaceholderReason(each));
  });
  refuseErrors(findings);

  const implied = new Set([...contents.tables, ...contents.views].map(({ id }) => datasetOf(id)));
  for (const { name } of contents.datasets) implied.delete(name);
  return {
    ...contents,
    datasets: [...contents.datasets, ...[...implied].map((name) => ({ name }))],
  };
}

/** What one environment has of a catalog. A table or view goes where its dataset does. */
export function contentsIn(catalog: CatalogContents, environment: string): CatalogContents {
  const datasets = catalog.datasets.filter((dataset) => isDeployedTo(dataset, environment));
  const names = new Set(datasets.map(({ name }) => name));
  return {
    ...catalog,
    datasets,
    tables: catalog.tables.filter(({ id }) => names.has(datasetOf(id))),
    views: catalog.views.filter(({ id }) => names.has(datasetOf(id))),
    pipelines: catalog.pipelines.filter((pipeline) => isDeployedTo(pipeline, environment)),
  };
}
