// Keyless sign-in for GitHub Actions: which jobs are let in, and which account each may become.
import { IamWorkloadIdentityPool } from '@cdktf/provider-google/lib/iam-workload-identity-pool';
import { IamWorkloadIdentityPoolProvider } from '@cdktf/provider-google/lib/iam-workload-identity-pool-provider';
import { ServiceAccountIamMember } from '@cdktf/provider-google/lib/service-account-iam-member';
import { Annotations, TerraformOutput } from 'cdktf';
import type { Environment } from '@headrace/catalog';
import { logicalId } from '../terraform/logical-id';
import type { Context } from './context';
import { grantDeploys, grantPlans } from './delivery-grants';
import { type Account, addAccount } from './grants';
import type { Declared } from './pipeline-account';
import { grantSystemTests } from './system-tests';

const MAIN = 'refs/heads/main';

function admission({ githubRepository, githubRepositoryId }: Environment): string {
  return [
    // Someone else can take a name that was given up, but never an id.
    ...(githubRepositoryId ? [`assertion.repository_id == '${githubRepositoryId}'`] : []),
    `assertion.repository == '${githubRepository}'`,
    // Anyone can cause pull_request_target, workflow_run or issue_comment, which have main's ref.
    "assertion.event_name in ['pull_request', 'push', 'schedule', 'workflow_dispatch']",
    // Dependabot's branches run packages that nobody has looked at yet.
    `(assertion.actor != 'dependabot[bot]' || assertion.ref == '${MAIN}')`,
  ].join(' && ');
}

export function addGitHubSignIn(context: Context, declared: Declared): void {
  const { stack, environment, apis } = context;
  const { name, file, githubRepository } = environment;
  const pool = new IamWorkloadIdentityPool(stack, logicalId('pool', 'github'), {
    workloadIdentityPoolId: environment.workloadIdentityPool ?? 'github',
    dependsOn: apis,
  });
  const provider = new IamWorkloadIdentityPoolProvider(stack, logicalId('provider', 'github'), {
    workloadIdentityPoolId: pool.workloadIdentityPoolId,
    workloadIdentityPoolProviderId: 'github',
    oidc: { issuerUri: 'https://token.actions.githubusercontent.com' },
    attributeMapping: {
      'google.subject': 'assertion.sub',
      'attribute.repository': 'assertion.repository',
      // A deployer that is still bound to this must get in until its new binding exists.
      'attribute.ref': 'assertion.ref',
      // No ref has a colon, so no choice of names can pass for another pair.
      'attribute.ref_environment':
        "assertion.ref + ':' + (has(assertion.environment) ? assertion.environment : '')",
    },
    attributeCondition: admission(environment),
  });
  new TerraformOutput(stack, 'workload_identity_provider', { value: provider.name });
  if (!environment.githubRepositoryId) {
    Annotations.of(provider).addWarning(
      `Sign-in to ${name} trusts the name ${githubRepository}, which someone else can take if you give it up. In ${file}, set "githubRepositoryId" to what this prints: gh api repos/${githubRepository} --jq .id`,
    );
  }

  const addIdentity = (id: string, title: string, attribute: string): Account => {
    const identity = addAccount(context, id, title);
    new ServiceAccountIamMember(stack, logicalId('sign_in', id), {
      serviceAccountId: identity.account.name,
      role: 'roles/iam.workloadIdentityUser',
      member: `principalSet://iam.googleapis.com/${pool.name}/attribute.${attribute}`,
      // In this order, an apply that stops half-way leaves the deployer a way in.
      dependsOn: [provider],
      lifecycle: { createBeforeDestroy: true },
    });
    return identity;
  };
  const anyBranch = `repository/${githubRepository}`;
  // GitHub names an environment in a job's token only once its reviewers have let the job start.
  const approved = `ref_environment/${MAIN}:${name}`;
  grantPlans(context, addIdentity('github-plan', 'GitHub Actions: read-only plans', anyBranch));
  grantDeploys(
    context,
    addIdentity('github-deploy', 'GitHub Actions: deploys from main', approved),
  );
  if (environment.systemTests) {
    const tester = addIdentity('github-test', 'GitHub Actions: system tests', approved);
    grantSystemTests(context, tester, declared);
  }
}
