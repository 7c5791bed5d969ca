// From the stack that the first release deployed to today's, with the same files.
import { expect, it } from 'vitest';
import released from './released-stack.json';
import { once, synthesize } from './synth.test-util';

const today = once(() => synthesize(released.catalog, released.environments));

it.each([
  'google_artifact_registry_repository',
  'google_bigquery_dataset',
  'google_bigquery_table',
  'google_storage_bucket',
  // These hold no data, but a deleted one keeps its id, or takes its grants with it.
  'google_iam_workload_identity_pool',
  'google_service_account',
])('keeps each %s at its address, with its settings', (type) => {
  expect(today().stack.resource[type]).toMatchObject(released.resource[type]);
});

it('keeps the state where it was, and the provider that the workflows name', () => {
  const { stack } = today();
  expect(stack.terraform.backend).toEqual(released.backend);
  const type = 'google_iam_workload_identity_pool_provider';
  const [[id, provider]] = Object.entries(released.resource[type]);
  expect(stack.resource[type][id]).toMatchObject({
    ...provider,
    attribute_condition: expect.any(String),
  });
});

it('takes no role from the deployer, and lets it in the new way before it shuts the old', () => {
  const { resource } = today().stack;
  const grants = Object.entries(released.resource).flatMap(([type, resources]) =>
    Object.entries(resources)
      .filter(([id]) => /^(grant|state)_github_deploy/.test(id))
      .map(([id, grant]) => [resource[type][id], grant]),
  );
  expect(grants).toHaveLength(10);
  for (const [now, before] of grants) expect(now).toEqual(before);

  const id = Object.keys(released.resource.google_service_account_iam_member).find((id) =>
    id.includes('deploy'),
  );
  expect(resource.google_service_account_iam_member[id]).toMatchObject({
    lifecycle: { create_before_destroy: true },
    depends_on: [expect.stringContaining('pool_provider')],
  });
});

it('warns until the repository’s id is given, and says how to find it', () => {
  expect(today().warnings).toEqual([
    expect.stringMatching(/set "githubRepositoryId" to .*gh api repos\/acme\/data --jq \.id$/),
  ]);
  expect(
    synthesize(released.catalog, { ...released.environments, githubRepositoryId: '42' }).warnings,
  ).toEqual([]);
});

it('warns of a pipeline that no longer reaches the staging bucket', () => {
  const catalog = { 'pipelines/bare.json': { description: '', parameters: {} } };
  expect(synthesize(catalog, released.environments).warnings).toContainEqual(
    expect.stringContaining('In pipelines/bare.json, add "staging" to writes.buckets.'),
  );
});
