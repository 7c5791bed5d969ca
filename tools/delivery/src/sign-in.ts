import { type Environment, placeholderAdvice, serviceAccountEmail } from '@headrace/catalog';

type SignIn = { skipped: string } | { provider: string; account: string; registry: string };

/** How a job signs in as `identity`, or why it is skipped. */
export function signIn(
  environment: Environment | undefined,
  identity: string,
  hasToken: boolean,
  actor?: string,
): SignIn {
  if (!environment) return { skipped: 'the environment is not in infra/environments.json.' };
  const { name, file, region, workloadIdentityProvider: provider, systemTests } = environment;
  if (placeholderAdvice(environment) || !provider) {
    return {
      skipped: `no Google Cloud project is set up for ${name} in ${file}. See docs/going-to-google-cloud.md.`,
    };
  }
  if (identity === 'github-test' && !systemTests)
    return { skipped: `systemTests is off for ${name}.` };
  if (!hasToken) return { skipped: 'a pull request from a fork cannot sign in.' };
  if (identity === 'github-plan' && actor === 'dependabot[bot]')
    return { skipped: 'a pull request from Dependabot cannot sign in.' };
  return {
    provider,
    account: serviceAccountEmail(environment, identity),
    registry: `${region}-docker.pkg.dev`,
  };
}
