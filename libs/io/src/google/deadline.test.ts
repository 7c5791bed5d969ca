import { buffer } from 'node:stream/consumers';
import { setTimeout } from 'node:timers/promises';
import { expect, it, vi } from 'vitest';
import { fakeServer } from '@headrace/test-support';
import { request } from '../bigquery/api';
import { BucketStore } from './bucket-store';
import { PassingError, withDeadline } from './deadline';

const tokens = vi.hoisted(() => ({ url: '' }));

// The real client of a signed-in user, but with a token service on loopback.
vi.mock('google-auth-library', async (original) => {
  const library = await original();
  class GoogleAuth {
    constructor(private readonly options) {}
    async getClient() {
      const endpoints = { oauth2TokenUrl: tokens.url };
      const client = new library.OAuth2Client({ ...this.options.clientOptions, endpoints });
      client.setCredentials({ refresh_token: 'made-up' });
      return client;
    }
  }
  return { ...library, GoogleAuth };
});

const never = () => new Promise(() => {});
const FILE = { path: 'gs://b/a', name: 'a', size: 3, version: '1' };
const cloudAt = (url) => ({
  project: 'p',
  storageEndpoint: url,
  bigqueryEndpoint: url,
  deadlineMs: 400,
});

it.each([
  ['a listing', (store) => store.match('gs://b/*'), { items: [{ name: 'a' }] }],
  ['metadata', (store) => store.match('gs://b/a'), { name: 'a' }],
  ['a range', (store) => buffer(store.read(FILE)), Buffer.from('abc')],
  ['an upload', (store) => store.write('gs://b/a', [Buffer.from('abc')]), { name: 'a' }],
  ['a join', (store) => store.join('gs://b/a', ['gs://b/c']), { name: 'a' }],
  ['a delete', (store) => store.removeFolder('gs://b/f'), { items: [{ name: 'f/a' }] }],
  ['a call to BigQuery', (_, cloud) => request(cloud, '/jobs/j'), { status: { state: 'DONE' } }],
])('hangs up on %s that gets no answer, and tries again', async (_, call, reply) => {
  const seen = new Set();
  const { url, requests, waiting } = await fakeServer(({ method }) =>
    seen.has(method) ? [200, reply] : (seen.add(method), never()),
  );
  await call(new BucketStore(cloudAt(url)), cloudAt(url));
  expect(requests.at(-1)).toEqual(requests.at(-2));
  await vi.waitUntil(() => waiting.size === 0);
});

it('hangs up on a request for a token, and asks anew', async () => {
  const { url, requests, waiting } = await fakeServer(() =>
    requests.length === 1 ? never() : [400, { error: 'invalid_grant' }],
  );
  tokens.url = url;
  const store = new BucketStore(cloudAt(url.replace('http:', 'https:')));
  const outcomes = await Promise.allSettled([store.match('gs://b/a'), store.match('gs://b/c')]);
  expect(outcomes.map(({ reason }) => reason.message)).toEqual(
    Array(2).fill(expect.stringMatching(/invalid_grant\nSign in with/)),
  );
  await vi.waitUntil(() => waiting.size === 0);
});

it.each([
  [never, 3, 'there was no answer for 0.01 s.'],
  [() => Promise.reject(Object.assign(new Error('busy'), { status: 503 })), 6, 'busy'],
  [() => Promise.reject(Object.assign(new Error('cut'), { code: 'ECONNRESET' })), 6, 'cut'],
  [() => Promise.reject(Object.assign(new Error('denied'), { status: 403 })), 1, 'denied'],
])('gives up in the end: %#', async (fault, tries, message) => {
  const attempt = vi.fn(fault);
  await expect(withDeadline({ deadlineMs: 10 }, attempt)).rejects.toThrow(message);
  expect(attempt).toHaveBeenCalledTimes(tries);
});

it('lets a slow call go on while it makes progress', async () => {
  const slow = async (_, progress) => {
    for (let step = 0; step < 10; step++, progress()) await setTimeout(20);
    return 'done';
  };
  expect(await withDeadline({ deadlineMs: 100 }, slow)).toBe('done');
});

it('stops waiting between tries when it is interrupted', async () => {
  const busy = () => Promise.reject(new PassingError());
  await expect(withDeadline({ deadlineMs: 1e8 }, busy, AbortSignal.timeout(20))).rejects.toThrow(
    'timeout',
  );
});

it('takes BigQuery’s 403 for too many calls as a reason to wait', async () => {
  const replies = [[403, { error: { errors: [{ reason: 'rateLimitExceeded' }] } }]];
  const { url } = await fakeServer(() => replies.shift() ?? [200, { status: { state: 'DONE' } }]);
  expect(await request(cloudAt(url), '/jobs/j')).toEqual({ status: { state: 'DONE' } });
});
