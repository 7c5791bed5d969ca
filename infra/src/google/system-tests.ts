import type { ArtifactRegistryRepository } from '@cdktf/provider-google/lib/artifact-registry-repository';
import { ProjectIamCustomRole } from '@cdktf/provider-google/lib/project-iam-custom-role';
import { ProjectIamMember } from '@cdktf/provider-google/lib/project-iam-member';
import { ServiceAccountIamMember } from '@cdktf/provider-google/lib/service-account-iam-member';
import { bucketName } from '@headrace/catalog';
import { logicalId } from '../terraform/logical-id';
import type { Context } from './context';
import { type addAccount, grantOnProject } from './grants';
import { grantOnImages } from './pipeline-account';

/** Lets an account push images, and run jobs as itself on datasets and buckets that it makes. */
export function grantSystemTests(
  context: Context,
  tester: ReturnType<typeof addAccount>,
  images: ArtifactRegistryRepository,
): void {
  const { stack, environment, apis } = context;
  const { project } = environment;
  const { name, member } = tester;
  grantOnProject(context, tester, [
    'roles/bigquery.user',
    'roles/dataflow.developer',
    'roles/dataflow.worker',
  ]);
  grantOnImages(images, 'roles/artifactregistry.writer', tester);
  new ServiceAccountIamMember(stack, logicalId('act_as', name), {
    serviceAccountId: tester.account.name,
    role: 'roles/iam.serviceAccountUser',
    member,
  });

  // Creating a bucket is checked on the project, where no condition on its name can apply.
  const creator = new ProjectIamCustomRole(stack, logicalId('role', 'bucketCreator'), {
    roleId: 'bucketCreator',
    title: 'Bucket creator',
    permissions: ['storage.buckets.create'],
    dependsOn: apis,
  });
  new ProjectIamMember(stack, logicalId('grant', name, 'bucketCreator'), {
    project,
    role: creator.name,
    member,
  });
  new ProjectIamMember(stack, logicalId('grant', name, 'test buckets'), {
    project,
    role: 'roles/storage.admin',
    member,
    condition: {
      title: 'System test buckets',
      expression: `resource.name.startsWith('projects/_/buckets/${bucketName(environment, 'systest-')}')`,
    },
  });
}
