import { ProjectIamMember } from '@cdktf/provider-google/lib/project-iam-member';
import { ServiceAccountIamMember } from '@cdktf/provider-google/lib/service-account-iam-member';
import { UserError } from '@headrace/base';
import { bucketName } from '@headrace/catalog';
import { logicalId } from '../terraform/logical-id';
import type { Context } from './context';
import { grantOnState } from './delivery-grants';
import { type Account, grantImagePulls, grantOnBucket, grantOnProject } from './grants';
import type { Declared } from './pipeline-account';

/**
 * Lets an account run the published templates as itself, on datasets and buckets that it makes.
 * Dataflow cannot keep a worker to its own job, so no pull request may have this account.
 */
export function grantSystemTests(
  context: Context,
  tester: Account,
  { buckets, images }: Declared,
): void {
  const { stack, environment, roles } = context;
  const { name, member } = tester;
  const prefix = bucketName(environment, 'systest-');
  const exposed = [...buckets.keys()]
    .map((bucket) => bucketName(environment, bucket))
    .concat(environment.stateBucket)
    .find((bucket) => bucket.startsWith(prefix));
  if (exposed)
    throw new UserError(
      `The system test may delete any bucket that starts with ${prefix}, as ${exposed} does. Rename it, or switch systemTests off for ${environment.name} in ${environment.file}.`,
    );

  grantOnProject(context, tester, roles.headraceTester);
  grantOnProject(context, tester, roles.headraceWorker);
  grantImagePulls(images, tester);
  const templates = buckets.get('templates');
  if (templates) grantOnBucket(templates, 'read', tester);
  grantOnState(
    context,
    tester,
    'roles/storage.objectAdmin',
    ({ folder }) => `resource.name == '${folder}tested.json'`,
  );
  new ServiceAccountIamMember(stack, logicalId('act_as', name), {
    serviceAccountId: tester.account.name,
    role: 'roles/iam.serviceAccountUser',
    member,
  });
  new ProjectIamMember(stack, logicalId('grant', name, 'test buckets'), {
    project: environment.project,
    role: 'roles/storage.admin',
    member,
    condition: {
      title: 'System test buckets',
      expression: `resource.name.startsWith('projects/_/buckets/${prefix}')`,
    },
  });
}
