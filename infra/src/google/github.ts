// Keyless sign-in for GitHub Actions.
import type { ArtifactRegistryRepository } from '@cdktf/provider-google/lib/artifact-registry-repository';
import { IamWorkloadIdentityPool } from '@cdktf/provider-google/lib/iam-workload-identity-pool';
import { IamWorkloadIdentityPoolProvider } from '@cdktf/provider-google/lib/iam-workload-identity-pool-provider';
import { ServiceAccountIamMember } from '@cdktf/provider-google/lib/service-account-iam-member';
import { StorageBucketIamMember } from '@cdktf/provider-google/lib/storage-bucket-iam-member';
import { TerraformOutput } from 'cdktf';
import { logicalId } from '../terraform/logical-id';
import type { Context } from './context';
import { addAccount, grantOnProject } from './grants';
import { grantSystemTests } from './system-tests';

/** Enough to plan: settings and IAM policies, but no rows and no objects. */
const PLANNER_ROLES = [
  'roles/artifactregistry.reader',
  'roles/bigquery.metadataViewer',
  'roles/iam.roleViewer',
  'roles/iam.securityReviewer',
  'roles/iam.workloadIdentityPoolViewer',
  'roles/monitoring.viewer',
  'roles/serviceusage.serviceUsageViewer',
  'roles/storage.bucketViewer',
];

const DEPLOYER_ROLES = [
  'roles/artifactregistry.admin',
  'roles/bigquery.admin',
  'roles/iam.roleAdmin',
  'roles/iam.serviceAccountAdmin',
  'roles/iam.workloadIdentityPoolAdmin',
  'roles/monitoring.editor',
  'roles/resourcemanager.projectIamAdmin',
  'roles/serviceusage.serviceUsageAdmin',
  'roles/storage.admin',
];

export function addGitHubSignIn(context: Context, images: ArtifactRegistryRepository): void {
  const { stack, environment, apis } = context;
  const pool = new IamWorkloadIdentityPool(stack, logicalId('pool', 'github'), {
    workloadIdentityPoolId: 'github',
    dependsOn: apis,
  });
  const provider = new IamWorkloadIdentityPoolProvider(stack, logicalId('provider', 'github'), {
    workloadIdentityPoolId: pool.workloadIdentityPoolId,
    workloadIdentityPoolProviderId: 'github',
    oidc: { issuerUri: 'https://token.actions.githubusercontent.com' },
    attributeMapping: {
      'google.subject': 'assertion.sub',
      'attribute.repository': 'assertion.repository',
      'attribute.ref': 'assertion.ref',
    },
    // pull_request_target runs with main's ref on behalf of anyone who opens a pull request.
    attributeCondition: `assertion.repository == '${environment.githubRepository}' && assertion.event_name != 'pull_request_target'`,
  });
  new TerraformOutput(stack, 'workload_identity_provider', { value: provider.name });

  const addIdentity = (
    id: string,
    title: string,
    attribute: string,
  ): ReturnType<typeof addAccount> => {
    const identity = addAccount(context, id, title);
    new ServiceAccountIamMember(stack, logicalId('sign_in', id), {
      serviceAccountId: identity.account.name,
      role: 'roles/iam.workloadIdentityUser',
      member: `principalSet://iam.googleapis.com/${pool.name}/attribute.${attribute}`,
    });
    return identity;
  };
  const anyBranch = `repository/${environment.githubRepository}`;
  const planner = addIdentity('github-plan', 'GitHub Actions: read-only plans', anyBranch);
  const deployer = addIdentity(
    'github-deploy',
    'GitHub Actions: deploys from main',
    'ref/refs/heads/main',
  );
  grantOnProject(context, planner, PLANNER_ROLES);
  grantOnProject(context, deployer, DEPLOYER_ROLES);
  for (const [{ name, member }, role] of [
    [planner, 'roles/storage.objectViewer'],
    [deployer, 'roles/storage.objectAdmin'],
  ] as const) {
    new StorageBucketIamMember(stack, logicalId('state', name), {
      bucket: environment.stateBucket,
      role,
      member,
    });
  }
  if (environment.systemTests) {
    grantSystemTests(
      context,
      addIdentity('github-test', 'GitHub Actions: system tests', anyBranch),
      images,
    );
  }
}
