import { expect, it } from 'vitest';
import { scratch } from '@headrace/test-support';
import { readEnvironments } from './read-environments';

const place = (name: string) => ({
  project: `acme-${name}`,
  location: 'EU',
  region: 'europe-west1',
  bucketPrefix: name,
  stateBucket: `${name}-state`,
});
function read(prod: object, top: object = {}) {
  const environments = { dev: place('dev'), prod: { ...place('prod'), ...prod } };
  return readEnvironments(
    `${scratch({ 'e.json': { githubRepository: 'o/r', ...top, environments } })}/e.json`,
  )[1];
}
const SUBNETWORK = 'regions/europe-west1/subnetworks/jobs';
const PROVIDER = 'projects/1/locations/global/workloadIdentityPools/github/providers/github';

it.each([
  { subnetwork: SUBNETWORK, privateIps: true },
  { subnetwork: `https://www.googleapis.com/compute/v1/projects/host/${SUBNETWORK}` },
  { workloadIdentityPool: 'github', workloadIdentityProvider: PROVIDER },
])('reads %j', (settings) => {
  expect(read(settings)).toMatchObject(settings);
});

it('reads the repository’s id as a number or as text, and does without', () => {
  expect(
    [42, '42', undefined].map(
      (githubRepositoryId) => read({}, { githubRepositoryId }).githubRepositoryId,
    ),
  ).toEqual(['42', '42', undefined]);
});

it.each(["1' || true", 0, 1.5, ''])('refuses the id %j', (githubRepositoryId) => {
  expect(() => read({}, { githubRepositoryId })).toThrow('githubRepositoryId');
});

it.each([
  [{ stateBucket: 'dev-state' }, 'dev has the same stateBucket'],
  [{ subnetwork: 'jobs' }, 'regions/REGION/subnetworks/NAME'],
  [
    { subnetwork: 'regions/us-east1/subnetworks/jobs' },
    'is in us-east1, but the workers run in europe-west1',
  ],
  [{ privateIps: 'yes' }, 'privateIps'],
  [{ workloadIdentityPool: 'gcp-pool' }, 'not starting with "gcp-"'],
  [{ workloadIdentityPool: 'other', workloadIdentityProvider: PROVIDER }, 'deploy by hand'],
])('refuses %j', (settings, message) => {
  expect(() => read(settings)).toThrow(message);
});
