import { expect, it } from 'vitest';
import type { Environment } from '@headrace/catalog';
import { signIn } from './sign-in';

it('signs in only where a job can', () => {
  const environment = {
    name: 'dev',
    project: 'acme-dev',
    region: 'us-east1',
    workloadIdentityProvider: 'p',
  } as Environment;
  expect(signIn(environment, 'github-plan', true)).toEqual({
    provider: 'p',
    account: 'github-plan@acme-dev.iam.gserviceaccount.com',
    registry: 'us-east1-docker.pkg.dev',
  });
  expect(signIn(environment, 'github-plan', false)).toEqual({
    skipped: expect.stringContaining('fork'),
  });
  expect(signIn(environment, 'github-plan', true, 'dependabot[bot]')).toEqual({
    skipped: expect.stringContaining('Dependabot'),
  });
  expect(signIn(environment, 'github-deploy', true, 'dependabot[bot]')).toHaveProperty('account');
  expect(signIn(environment, 'github-test', true)).toEqual({
    skipped: 'systemTests is off for dev.',
  });
});
