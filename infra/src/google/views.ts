import type { BigqueryDataset } from '@cdktf/provider-google/lib/bigquery-dataset';
import { BigqueryDatasetAccessA } from '@cdktf/provider-google/lib/bigquery-dataset-access';
import { BigqueryTable } from '@cdktf/provider-google/lib/bigquery-table';
import { TerraformResource } from 'cdktf';
import { type CatalogContents, parseTableName } from '@headrace/catalog';
import { literal } from '../terraform/literal';
import { logicalId } from '../terraform/logical-id';
import type { JudgedView } from '../views/judged-views';
import { keepDatasetKey, leaveAlone, sharedSettings } from './bigquery';
import type { Context } from './context';
import { grantsOn, whenRecreated } from './grants';

interface Declared {
  datasets: Map<string, BigqueryDataset>;
  /** The views join them. */
  tables: Map<string, BigqueryTable>;
}

/** BigQuery cannot change a materialized view, and one stops working when its table is made anew. */
function recreateWithSources(
  resource: BigqueryTable,
  view: JudgedView,
  sources: BigqueryTable[],
): void {
  const definition = new TerraformResource(resource.cdktfStack, logicalId('definition', view.id), {
    terraformResourceType: 'terraform_data',
  });
  definition.addOverride('input', view.definition);
  const replaceTriggeredBy = [
    `terraform_data.${definition.friendlyUniqueId}`,
    ...sources.map(whenRecreated),
  ];
  resource.lifecycle = { ...resource.lifecycle, replaceTriggeredBy };
}

/**
 * A name without a project means the view's own project, so each environment reads its own tables.
 * @param views Each after those that it reads.
 */
export function addViews(
  context: Context,
  views: readonly JudgedView[],
  catalog: CatalogContents,
  { datasets, tables }: Declared,
): void {
  const { stack, environment } = context;
  const files = new Map(catalog.datasets.map((dataset) => [dataset.name, dataset]));
  for (const view of views) {
    const { id, materializedView } = view;
    const name = parseTableName(id);
    const sources = view.reads.flatMap((each) => tables.get(each) ?? []);
    const query = literal(view.query);
    // The address of a table, which a view in a table file has always had. With a `schema`, the
    // provider would try to alter the view's columns.
    const resource = new BigqueryTable(stack, logicalId('table', id), {
      datasetId: datasets.get(name.dataset)!.datasetId,
      tableId: literal(name.table),
      ...sharedSettings(view),
      labels: view.labels,
      ...(materializedView
        ? { materializedView: { query, ...materializedView } }
        : { view: { query, useLegacySql: false } }),
      deletionProtection: false,
      dependsOn: sources,
    });
    tables.set(id, resource);
    if (!materializedView) continue;
    keepDatasetKey(resource, view, files.get(name.dataset));
    // Its live query may name the project, which is no reason to compute it all again.
    if (catalog.imported?.get(id)?.includes(environment.name))
      leaveAlone(resource, 'materialized_view[0].query');
    recreateWithSources(resource, view, sources);
  }
}

/** To be called after every grant on a dataset is made. */
export function addAuthorisations(
  { stack, environment: { project } }: Context,
  views: Iterable<JudgedView>,
  { datasets, tables }: Declared,
): void {
  for (const { id, authorizedOn = [] } of views) {
    const view = tables.get(id)!;
    for (const name of authorizedOn.filter((each) => datasets.has(each))) {
      const dataset = datasets.get(name)!;
      new BigqueryDatasetAccessA(stack, logicalId('authorise', id, name), {
        project,
        datasetId: dataset.datasetId,
        view: { projectId: project, datasetId: view.datasetId, tableId: view.tableId },
        // Both kinds rewrite the dataset's whole list of access, so they must take turns.
        dependsOn: grantsOn(dataset),
        lifecycle: { replaceTriggeredBy: [whenRecreated(view)] },
      });
    }
  }
}
