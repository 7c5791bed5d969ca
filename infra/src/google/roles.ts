// Roles of our own, where each of Google's would allow too much. docs/access.md has the result.
import { ProjectIamCustomRole } from '@cdktf/provider-google/lib/project-iam-custom-role';
import type { TerraformResource, TerraformStack } from 'cdktf';
import { logicalId } from '../terraform/logical-id';

const ROLES = {
  headracePlanner: {
    title: 'Headrace: read the settings that Terraform manages',
    permissions: [
      'artifactregistry.repositories.get',
      'artifactregistry.repositories.getIamPolicy',
      'bigquery.datasets.get',
      'bigquery.datasets.getIamPolicy',
      'bigquery.rowAccessPolicies.list',
      'bigquery.tables.get',
      'bigquery.tables.getIamPolicy',
      'iam.googleapis.com/workloadIdentityPoolProviders.get',
      'iam.googleapis.com/workloadIdentityPools.get',
      'iam.roles.get',
      'iam.serviceAccounts.get',
      'iam.serviceAccounts.getIamPolicy',
      'monitoring.alertPolicies.get',
      'monitoring.notificationChannels.get',
      'resourcemanager.projects.get',
      'resourcemanager.projects.getIamPolicy',
      'serviceusage.services.get',
      'serviceusage.services.list',
      'storage.buckets.get',
      'storage.buckets.getIamPolicy',
    ],
  },
  // roles/dataflow.worker, without its hold on every bucket and every machine of the project.
  headraceWorker: {
    title: 'Headrace: work on a Dataflow job',
    permissions: [
      'autoscaling.sites.readRecommendations',
      'autoscaling.sites.writeMetrics',
      'autoscaling.sites.writeState',
      'dataflow.jobs.get',
      'dataflow.shuffle.read',
      'dataflow.shuffle.write',
      'dataflow.streamingWorkItems.ImportState',
      'dataflow.streamingWorkItems.commitWork',
      'dataflow.streamingWorkItems.getData',
      'dataflow.streamingWorkItems.getWork',
      'dataflow.streamingWorkItems.getWorkerMetadata',
      'dataflow.workItems.lease',
      'dataflow.workItems.sendMessage',
      'dataflow.workItems.update',
      'logging.logEntries.create',
      'monitoring.timeSeries.create',
    ],
  },
  // Dataflow looks at the bucket of a job's temporary files, which no role for objects allows.
  headraceBucketViewer: {
    title: 'Headrace: read a bucket’s settings',
    permissions: ['storage.buckets.get'],
  },
  // roles/dataflow.developer would add Cloud Build, whose builds run as another account.
  headraceTester: {
    title: 'Headrace: run the system test',
    permissions: [
      'bigquery.datasets.create',
      'bigquery.jobs.create',
      'dataflow.jobs.cancel',
      'dataflow.jobs.create',
      'dataflow.jobs.get',
      'dataflow.jobs.list',
      'dataflow.messages.list',
      'dataflow.metrics.get',
      'resourcemanager.projects.get',
      // This is checked on the project, where no condition on the bucket's name can apply.
      'storage.buckets.create',
    ],
  },
};

export type Roles = Record<keyof typeof ROLES, ProjectIamCustomRole>;

/** All of them, used or not: a deleted role keeps its id for weeks, and could not be made again. */
export function addRoles(stack: TerraformStack, apis: TerraformResource[]): Roles {
  return Object.fromEntries(
    Object.entries(ROLES).map(([roleId, role]) => [
      roleId,
      new ProjectIamCustomRole(stack, logicalId('role', roleId), {
        roleId,
        ...role,
        dependsOn: apis,
      }),
    ]),
  ) as Roles;
}
