import { expect, it, vi } from 'vitest';
import { dataflowRequest } from './google-request';

// Stands in for the default credentials, so that nothing is looked for or sent.
const signIns = vi.hoisted(() => ({ count: 0 }));
vi.mock('google-auth-library', () => ({
  GoogleAuth: class {
    getClient = async () => ({
      getRequestHeaders: () => (signIns.count++ ? Promise.resolve() : new Promise(() => undefined)),
      request: async ({ method, url }) => ({ data: { method, url } }),
    });
  },
}));

it('gives up on a token that never comes, and signs in afresh', async () => {
  const cloud = { project: 'p', dataflowEndpoint: 'https://127.0.0.1', deadlineMs: 500 };
  expect(await dataflowRequest(cloud, 'GET', 'jobs')).toEqual({
    method: 'GET',
    url: 'https://127.0.0.1/v1b3/projects/p/jobs',
  });
  expect(signIns.count).toBe(2);
});
