import { ArtifactRegistryRepository } from '@cdktf/provider-google/lib/artifact-registry-repository';
import { ProjectService } from '@cdktf/provider-google/lib/project-service';
import { GoogleProvider } from '@cdktf/provider-google/lib/provider';
import { Annotations, type App, GcsBackend, TerraformStack, TerraformVariable } from 'cdktf';
import {
  type CatalogContents,
  contentsIn,
  datasetOf,
  type Environment,
  GOOGLE_APIS,
  HISTORY_DATASET,
  HISTORY_TABLES,
  IMAGE_REPOSITORY,
  placeholderAdvice,
} from '@headrace/catalog';
import { addStackGuard } from '../guard/stack-guard';
import { literal } from '../terraform/literal';
import { logicalId } from '../terraform/logical-id';
import type { JudgedView } from '../views/judged-views';
import { addAlerts } from './alerts';
import { addDataset, addTable } from './bigquery';
import { addBucket } from './buckets';
import { deletedViews, forgottenAddresses, forgottenTables } from './forgotten';
import { addGitHubSignIn } from './github';
import { addImports } from './imports';
import { addPipelineAccount } from './pipeline-account';
import { addRoles } from './roles';
import { addKeys } from './table-keys';
import { addAuthorisations, addViews } from './views';

const withHistory = (catalog: CatalogContents): CatalogContents => ({
  ...catalog,
  datasets: [
    ...catalog.datasets,
    { name: HISTORY_DATASET, description: 'The history of Headrace’s runs.' },
  ],
  tables: [...catalog.tables, ...HISTORY_TABLES],
});

/** What the catalog has for one environment, in its Google Cloud project. */
export class GoogleStack extends TerraformStack {
  constructor(
    app: App,
    environment: Environment,
    contents: CatalogContents,
    judged: readonly JudgedView[],
  ) {
    super(app, environment.name);
    const catalog = withHistory(contentsIn(contents, environment.name));
    const { project, region, stateBucket, labels } = environment;
    const state = { bucket: stateBucket, prefix: `headrace/${environment.name}` };
    new GcsBackend(this, state);
    new GoogleProvider(this, 'google', { project, region, defaultLabels: labels });
    this.refusePlaceholders(environment);

    const apis = GOOGLE_APIS.map(
      (api) =>
        new ProjectService(this, logicalId('api', api), {
          service: `${api}.googleapis.com`,
          disableOnDestroy: false,
        }),
    );
    const context = { stack: this, environment, apis, roles: addRoles(this, apis) };
    const datasets = new Map(
      catalog.datasets.map((dataset) => [dataset.name, addDataset(context, dataset)]),
    );
    const tables = new Map(
      catalog.tables.map((table) => [
        table.id,
        addTable(context, table, datasets, catalog.datasets),
      ]),
    );
    addKeys(context, catalog.tables, tables);
    const views = new Map(
      judged.filter(({ id }) => datasets.has(datasetOf(id))).map((view) => [view.id, view]),
    );
    addViews(context, [...views.values()], catalog, { datasets, tables });
    addImports(context, catalog);
    const forgotten = forgottenTables(contents, catalog);
    addStackGuard(this, {
      ...catalog,
      state,
      forgotten,
      deployedViews: catalog.views,
      deleted: deletedViews(contents),
      guarded: datasets.values(),
    });
    const buckets = new Map(
      catalog.buckets.map((bucket) => [bucket.name, addBucket(context, bucket)]),
    );
    const images = new ArtifactRegistryRepository(this, logicalId('images', IMAGE_REPOSITORY), {
      repositoryId: IMAGE_REPOSITORY,
      location: region,
      format: 'DOCKER',
      description: 'Images of Headrace pipelines.',
      dependsOn: apis,
    });

    const declared = { datasets, tables, views, buckets, images };
    for (const pipeline of catalog.pipelines) addPipelineAccount(context, pipeline, declared);
    addAlerts(context, catalog.pipelines);
    addGitHubSignIn(context, declared);
    addAuthorisations(context, views.values(), declared);

    // One array: a second override would replace the first, whose resources would then be destroyed.
    const removed = forgottenAddresses(contents, catalog).map((from) => ({
      from,
      lifecycle: { destroy: false },
    }));
    if (removed.length) this.addOverride('removed', removed);
  }

  /** The example has to synthesize, so it is Terraform that refuses to plan it. */
  private refusePlaceholders(environment: Environment): void {
    const advice = placeholderAdvice(environment);
    if (!advice) return;
    Annotations.of(this).addWarning(`${advice} Until then this stack cannot be deployed.`);
    new TerraformVariable(this, 'is_configured', {
      type: 'bool',
      default: false,
      validation: [{ condition: '${var.is_configured}', errorMessage: literal(advice) }],
    });
  }
}
