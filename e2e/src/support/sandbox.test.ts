import { expect, it } from 'vitest';
import { fakeServer } from '@headrace/test-support';
import { sandbox } from './sandbox';

it('asks for a bucket with uniform access, which keeps nothing that is deleted', async () => {
  const { url, requests } = await fakeServer(() => [412, { error: { message: 'Refused.' } }]);
  await expect(
    sandbox({ storageEndpoint: url, bigqueryEndpoint: url, stop: async () => {} }),
  ).rejects.toThrow('Refused.');
  expect(requests.map(({ body }) => body)).toMatchObject([
    {
      iamConfiguration: { uniformBucketLevelAccess: { enabled: true } },
      softDeletePolicy: { retentionDurationSeconds: 0 },
    },
  ]);
});
