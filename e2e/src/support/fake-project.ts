import {
  bucketName,
  type CatalogContents,
  type Environment,
  GOOGLE_APIS,
  providerFields,
  serviceAccountEmail,
  serviceAccountId,
} from '@headrace/catalog';
import { templateDefaults, templateSpec } from '@headrace/io';

/** What Google's APIs hold after a deploy, by the decoded paths of their references. */
export function deployedProject(
  environment: Environment,
  catalog: CatalogContents,
): Record<string, object> {
  const { project, region, location, stateBucket } = environment;
  const [v1, datasets] = [`/v1/projects/${project}`, `/bigquery/v2/projects/${project}/datasets`];
  const resources: Record<string, object> = {
    '/tokeninfo': { email: 'me@example.com' },
    [v1]: {},
    [`${v1}/services:batchGet`]: {
      services: GOOGLE_APIS.map((api) => ({
        name: `projects/123/services/${api}.googleapis.com`,
        state: 'ENABLED',
      })),
    },
    [`/compute${v1}/global/networks/default`]: { autoCreateSubnetworks: true },
    [`/compute${v1}/regions/${region}/subnetworks/default`]: { privateIpGoogleAccess: false },
  };
  for (const name of [
    stateBucket,
    ...catalog.buckets.map((each) => bucketName(environment, each.name)),
  ]) {
    resources[`/storage/v1/b/${name}`] = {
      location,
      versioning: { enabled: true },
      iamConfiguration: { uniformBucketLevelAccess: { enabled: true } },
    };
  }
  for (const { name } of catalog.datasets) resources[`${datasets}/${name}`] = { location };
  for (const {
    id,
    fields,
    labels,
    clustering,
    timePartitioning: time,
    ...rest
  } of catalog.tables) {
    resources[`${datasets}/${id.replace('.', '/tables/')}`] = {
      type: 'TABLE',
      description: rest.description,
      schema: { fields: providerFields(fields) },
      labels: { ...labels, 'goog-terraform-provisioned': 'true' },
      clustering: clustering && { fields: clustering },
      timePartitioning: time && { ...time, expirationMs: time.expirationMs?.toString() },
      requirePartitionFilter: rest.requirePartitionFilter ?? false,
      tableConstraints: {
        primaryKey: { columns: rest.primaryKey },
        foreignKeys: rest.foreignKeys?.map(({ table, columns }) => ({
          referencedTable: {
            projectId: project,
            datasetId: table.split('.')[0],
            tableId: table.split('.')[1],
          },
          columnReferences: columns.map(({ from, to }) => ({
            referencingColumn: from,
            referencedColumn: to,
          })),
        })),
      },
    };
  }
  for (const pipeline of catalog.pipelines) {
    const { name } = pipeline;
    const image = `${region}-docker.pkg.dev/${project}/pipelines/${name}@sha256:ab`;
    resources[`${v1}/serviceAccounts/${serviceAccountEmail(environment, serviceAccountId(name))}`] =
      {};
    resources[`${v1}/locations/${region}/repositories/pipelines/dockerImages/${name}@sha256:ab`] =
      {};
    resources[`/storage/v1/b/${bucketName(environment, 'templates')}/o/${name}/published.json`] =
      templateSpec(pipeline, image, templateDefaults(environment, name));
  }
  return resources;
}
