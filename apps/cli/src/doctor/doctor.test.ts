import { expect, it, vi } from 'vitest';
import { fakeServer, fakeWarehouse } from '@headrace/test-support';
import { GoogleReader } from '../live/google-reader';
import { failed } from './check';
import { checkCredentials, memberOf } from './credentials';
import { checkNetwork } from './network';
import { DOCTOR_FORMATS } from './report';
import { checkTables } from './tables';

// Stands in for the default credentials and for Google, so that nothing is looked for or sent.
const account = vi.hoisted(() => ({ token: {}, headers: {} }));
vi.mock('google-auth-library', async (original) => ({
  ...(await original()),
  GoogleAuth: class {
    getCredentials = async () => ({ client_email: 'ci@p.iam.gserviceaccount.com' });
    getClient = async () => ({
      getRequestHeaders: async () => undefined,
      request: async () => ({
        data: {
          expires_in: '3599',
          permissions: ['resourcemanager.projects.get'],
          ...account.token,
        },
        config: { headers: new Headers(account.headers) },
      }),
    });
  },
}));

const environment = { name: 'dev', project: 'p', location: 'EU' };

it.each([
  [{ email: 'me@example.com' }, {}, 'user:me@example.com', ['passed', 'warning']],
  [
    { email: 'me@example.com' },
    { 'x-goog-user-project': 'p' },
    'user:me@example.com',
    ['passed', 'passed'],
  ],
  [{}, {}, 'serviceAccount:ci@p.iam.gserviceaccount.com', ['passed']],
])(
  'knows the caller of %j with %j, and wants a quota project of a person',
  async (token, headers, member, statuses) => {
    Object.assign(account, { token, headers });
    const { caller, checks } = await checkCredentials(
      environment,
      new GoogleReader({}, () => 'https://127.0.0.1'),
    );
    expect([memberOf(caller), checks.map(({ status }) => status)]).toEqual([member, statuses]);
  },
);

it('waits for a silent API once, not once for each table', async () => {
  const { url, requests } = await fakeServer(({ url }) =>
    url.pathname.includes('/tables/') ? new Promise(() => undefined) : [200, { location: 'EU' }],
  );
  const tables = Array.from({ length: 200 }, (_, index) => ({ id: `d.t${index}` }));
  const google = new GoogleReader({ deadlineMs: 400 }, () => url);
  const checks = await checkTables({
    environment,
    google,
    catalog: { views: [], datasets: [{ name: 'd' }], tables },
  });
  expect(
    DOCTOR_FORMATS.text('', [{ title: 'Tables', checks }])
      .trim()
      .split('\n'),
  ).toEqual([
    'Tables',
    '  ? d.t0, d.t1, d.t2, d.t3 and 196 more: Not checked. Asking bigquery failed: there was no answer for 0.4 s.',
    '',
    '0 checks passed, 200 could not be made.',
  ]);
  expect(requests.length).toBeLessThan(30);
});

it('prints ten different faults of a section, and counts the rest', () => {
  const checks = Array.from({ length: 50 }, (_, index) => failed('t', `Fault ${index}.`, {}));
  expect(DOCTOR_FORMATS.text('', [{ title: 'Tables', checks }])).toMatch(
    /Fault 9\.\n {2}… and 40 more that did not pass/,
  );
});

const SHARED = '/compute/v1/projects/host/regions/europe-west1/subnetworks/jobs';

it.each([
  [[200, { name: 'jobs', privateIpGoogleAccess: true }], 'europe-west1', 'passed', undefined],
  [
    [200, { name: 'jobs' }],
    'europe-west1',
    'failed',
    'gcloud compute networks subnets update jobs --project host --region europe-west1 --enable-private-ip-google-access',
  ],
  [
    [404],
    'europe-west1',
    'failed',
    'gcloud compute networks subnets list --project host --regions europe-west1',
  ],
  [
    [200, { name: 'jobs', privateIpGoogleAccess: true }],
    'us-east1',
    'failed',
    'gcloud compute networks subnets list --project host --regions us-east1',
  ],
])(
  'judges a shared subnetwork that answers %j, for private addresses in %s',
  async (reply, region, status, command) => {
    const { url } = await fakeServer(({ url }) => (url.pathname === SHARED ? reply : [400]));
    const subnetwork = `https://www.googleapis.com${SHARED}`;
    const checks = await checkNetwork({
      environment: { ...environment, region, subnetwork, privateIps: true },
      google: new GoogleReader({}, () => url),
    });
    expect(checks.map((check) => [check.status, check.command])).toEqual([[status, command]]);
  },
);

it('compares each view with its file', async () => {
  const live = (query) => ({ type: 'VIEW', view: { query, useLegacySql: false } });
  const { url } = await fakeWarehouse({
    d: {},
    'd.same': live('SELECT a FROM d.t\n-- Headrace: columns 12ab'),
    'd.edited': live('SELECT b FROM d.t'),
    'd.table': {},
  });
  const views = ['same', 'edited', 'table', 'absent'].map((name) => ({
    id: `d.${name}`,
    sql: 'SELECT a FROM d.t',
  }));
  const checks = await checkTables({
    environment,
    catalog: { datasets: [{ name: 'd' }], tables: [], views },
    google: new GoogleReader({}, () => url),
  });
  expect(checks.map(({ status, message }) => `${status}: ${message}`)).toEqual([
    'passed: Query and settings match the catalog.',
    'failed: It differs from its file. The query differs.',
    'failed: Its type is TABLE, but its file is a view’s.',
    'failed: Not found.',
  ]);
});
