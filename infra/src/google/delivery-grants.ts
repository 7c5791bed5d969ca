// What the accounts that plan and deploy may do.
import { StorageBucketIamMember } from '@cdktf/provider-google/lib/storage-bucket-iam-member';
import { logicalId } from '../terraform/logical-id';
import type { Context } from './context';
import { type Grantee, grantOnProject } from './grants';

const DEPLOYER_ROLES = [
  'roles/artifactregistry.admin',
  'roles/bigquery.admin',
  // Attaching a policy tag reads its taxonomy. Granted ahead, since a grant takes minutes to hold.
  'roles/datacatalog.viewer',
  'roles/iam.roleAdmin',
  'roles/iam.serviceAccountAdmin',
  'roles/iam.workloadIdentityPoolAdmin',
  'roles/monitoring.editor',
  'roles/resourcemanager.projectIamAdmin',
  'roles/serviceusage.serviceUsageAdmin',
  'roles/storage.admin',
];

interface StatePaths {
  bucket: string;
  /** Where this environment's state and records lie. */
  folder: string;
}

/** @param where A condition on `resource.name`. Left out, the whole bucket. */
export function grantOnState(
  { stack, environment }: Context,
  { name, member }: Grantee,
  role: string,
  where?: (paths: StatePaths) => string,
): void {
  const bucket = `projects/_/buckets/${environment.stateBucket}`;
  const folder = `${bucket}/objects/headrace/${environment.name}/`;
  new StorageBucketIamMember(stack, logicalId('state', name), {
    bucket: environment.stateBucket,
    role,
    member,
    condition: where && { title: `Only what ${name} needs`, expression: where({ bucket, folder }) },
  });
}

export function grantPlans(context: Context, planner: Grantee): void {
  grantOnProject(context, planner, context.roles.headracePlanner);
  // Terraform lists its workspaces, and a listing is checked on the bucket.
  grantOnState(
    context,
    planner,
    'roles/storage.objectViewer',
    ({ bucket, folder }) => `resource.name == '${bucket}' || resource.name.startsWith('${folder}')`,
  );
}

export function grantDeploys(context: Context, deployer: Grantee): void {
  for (const role of DEPLOYER_ROLES) grantOnProject(context, deployer, role);
  grantOnState(context, deployer, 'roles/storage.objectAdmin');
}
