import { chmodSync, cpSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { GOOGLE_APIS, readCatalog } from '@headrace/catalog';
import { fakeServer, headrace, scratch, workspaceRoot } from '@headrace/test-support';
import { deployedProject } from './support/fake-project';

const DEV = {
  project: 'acme-dev',
  location: 'EU',
  region: 'europe-west1',
  bucketPrefix: 'acme',
  stateBucket: 'acme-state',
};
const V1 = '/v1/projects/acme-dev';
const DATASETS = '/bigquery/v2/projects/acme-dev/datasets';
const BUCKETS = '/storage/v1/b';
const DEPLOY = 'HEADRACE_ENV=dev npx nx deploy infra';
const account = (pipeline: string) => `pipeline-${pipeline}@acme-dev.iam.gserviceaccount.com`;
const refusal = (message: string, reason?: string) => [
  403,
  { error: { code: 403, message, details: [{ reason, metadata: { consumer: 'projects/123' } }] } },
];

/** A project on a loopback server, as a deploy of the example catalog and `files` leaves it. */
async function project({ files = {} } = {}) {
  const cwd = scratch({
    'infra/environments.json': { githubRepository: 'acme/data', environments: { dev: DEV } },
    ...files,
  });
  cpSync(`${workspaceRoot}/schemas`, `${cwd}/schemas`, { recursive: true });
  const resources = deployedProject(DEV, readCatalog(`${cwd}/schemas`));
  const state = { lacking: [], intercept: () => undefined };
  const { url, requests } = await fakeServer(async ({ url, body }) => {
    const path = decodeURIComponent(url.pathname);
    const [resource, test] = path.split(/(:testIamPermissions|\/iam\/testPermissions)$/);
    const reply = await state.intercept(path);
    if (reply || !resources[resource]) return reply ?? [404];
    const asked = body.permissions ?? url.searchParams.getAll('permissions');
    const held = asked.filter((name) => !state.lacking.includes(name));
    if (test) return [200, { permissions: held.length ? held : undefined }];
    return [
      200,
      url.searchParams.has('alt')
        ? resources[resource]
        : { name: resource, ...resources[resource] },
    ];
  });
  // To look for default credentials would be to fail on this file.
  const env = { GOOGLE_APPLICATION_CREDENTIALS: `${cwd}/no-such-key.json` };
  const doctor = (...flags: string[]) =>
    headrace(['doctor', '--env', 'dev', '--google-endpoint', url, ...flags], { cwd, env });
  /** Each check that did not pass, in one line. */
  async function faults() {
    const { status, stdout, stderr } = await doctor('--format', 'json');
    expect(stderr).toBe('');
    const { ok, checks } = JSON.parse(stdout);
    expect([ok, status]).toEqual([false, 1]);
    return checks
      .filter((check) => check.status !== 'passed')
      .map(
        ({ status, subject, message, command = '' }) =>
          `${status} ${subject}: ${message} $ ${command}`,
      );
  }
  return Object.assign(state, { resources, requests, doctor, faults, cwd, url, env });
}

describe('doctor --env', () => {
  it('passes a deployed project, with nothing but reads and no real credentials', async () => {
    const { doctor, requests } = await project();
    const { status, stdout, stderr } = await doctor();
    expect([status, stderr]).toEqual([0, '']);
    expect(stdout.match(/^\w+$/gm)).toEqual([
      'Credentials',
      'APIs',
      'Buckets',
      'Tables',
      'Pipelines',
      'Network',
      'Permissions',
    ]);
    expect(stdout).toMatch(/✓ me@example.com: Signed in\.[^]*\n\d+ checks passed\.\n$/);
    const others = requests.filter(({ method }) => method !== 'GET');
    expect(
      new Set(others.map(({ method, url }) => `${method} ${/\w+$/.exec(url.pathname)}`)),
    ).toEqual(new Set(['POST tokeninfo', 'POST testIamPermissions']));
    expect(new Set(requests.map(({ headers }) => headers.authorization))).toEqual(
      new Set(['Bearer emulator']),
    );
  });

  it('finds each fault, and gives the command that mends it', async () => {
    const fake = await project();
    const { resources } = fake;
    const spec = (name: string) => resources[`${BUCKETS}/acme-templates/o/${name}/published.json`];
    resources[`${V1}/services:batchGet`].services.find(({ name }) =>
      name.includes('dataflow'),
    ).state = 'DISABLED';
    resources[`${BUCKETS}/acme-state`].versioning = undefined;
    resources[`${BUCKETS}/acme-input`].iamConfiguration = {};
    resources[`${BUCKETS}/acme-staging`].location = 'EUROPE-WEST2';
    resources[`${DATASETS}/address_match/tables/errors`].description = 'Edited by hand.';
    resources[`${DATASETS}/address_match/tables/results`].schema.fields.push({
      name: 'x',
      type: 'DATE',
    });
    resources[`${V1}/serviceAccounts/${account('csv-load')}`].disabled = true;
    spec('address-match').image += 'cd';
    spec('csv-load').metadata.parameters.shift();
    spec('csv-load').defaultEnvironment.subnetwork = 'old';
    resources[`${BUCKETS}/acme-templates/o/daily-revenue/published.json`] =
      Buffer.from('{"image": ');
    resources[`/compute${V1}/global/networks/default`] = undefined;
    fake.lacking = ['dataflow.jobs.cancel', 'storage.objects.delete'];
    fake.intercept = (path) =>
      path.endsWith(`${account('csv-load')}:testIamPermissions`) ? [200, {}] : undefined;
    expect(await fake.faults()).toMatchInlineSnapshot(`
      [
        "failed dataflow: Off. $ gcloud services enable dataflow.googleapis.com --project acme-dev",
        "warning gs://acme-state: Versioning is off, so a damaged state cannot be restored. $ gcloud storage buckets update gs://acme-state --versioning",
        "failed gs://acme-input: Uniform access is off, so an object can have readers of its own. $ gcloud storage buckets update gs://acme-input --uniform-bucket-level-access",
        "failed gs://acme-staging: In EUROPE-WEST2, but meant to be in EU. $ HEADRACE_ENV=dev npx nx deploy infra",
        "failed address_match.errors: A deploy of its file would change it. Changed: description. $ HEADRACE_ENV=dev npx nx deploy infra",
        "failed address_match.results: A deploy of its file would change it. Column "x" is removed. $ bq show --format=prettyjson acme-dev:address_match.results",
        "failed csv-load: The service account is disabled. $ gcloud iam service-accounts enable pipeline-csv-load@acme-dev.iam.gserviceaccount.com --project acme-dev",
        "failed address-match: The image europe-west1-docker.pkg.dev/acme-dev/pipelines/address-match@sha256:abcd is gone. $ HEADRACE_ENV=dev npx nx deploy address-match",
        "failed csv-load: The template differs from the pipeline’s file in input_csv. The template differs from the environment in subnetwork. $ HEADRACE_ENV=dev npx nx deploy csv-load",
        "failed daily-revenue: What is published is not a template’s spec. $ HEADRACE_ENV=dev npx nx deploy daily-revenue",
        "failed network default: Not found, and the environment names no subnetwork. $ gcloud compute networks create default --project acme-dev --subnet-mode auto",
        "failed acme-dev: To start, follow and cancel Dataflow jobs, you lack dataflow.jobs.cancel. $ gcloud projects add-iam-policy-binding acme-dev --member user:me@example.com --role roles/dataflow.developer --condition None",
        "failed gs://acme-staging: To stage a job and clear up after it, you lack storage.objects.delete. $ gcloud storage buckets add-iam-policy-binding gs://acme-staging --member user:me@example.com --role roles/storage.objectUser --condition None",
        "failed csv-load: To act as the pipeline’s account, you lack iam.serviceAccounts.actAs. $ gcloud iam service-accounts add-iam-policy-binding pipeline-csv-load@acme-dev.iam.gserviceaccount.com --project acme-dev --member user:me@example.com --role roles/iam.serviceAccountUser",
      ]
    `);
  });

  it('tells of a project that was never deployed in a few lines', async () => {
    const fake = await project();
    fake.intercept = (path) =>
      /^\/(storage|bigquery)|serviceAccounts/.test(path) ? [404] : undefined;
    const { status, stdout } = await fake.doctor();
    expect([status, stdout.match(/✗/g).length]).toEqual([1, 5]);
    expect(stdout).toContain('$ gcloud storage buckets create gs://acme-state --project acme-dev');
    expect(stdout).toContain('$ HEADRACE_ENV=dev npx nx deploy csv-load');
    expect(fake.requests.filter(({ url }) => url.pathname.includes('/tables/'))).toEqual([]);
  });

  it.each([
    ['/tokeninfo', [401], 'gcloud auth application-default login'],
    [V1, [401], 'gcloud auth application-default login'],
    [
      V1,
      refusal('Caller lacks it.', 'USER_PROJECT_DENIED'),
      'gcloud auth application-default set-quota-project acme-dev',
    ],
    [V1, refusal('The caller does not have permission'), 'gcloud projects list'],
  ])('stops at a fault of %s that would fail all else (%#)', async (start, reply, command) => {
    const fake = await project();
    fake.intercept = (path) => (path.startsWith(start) ? reply : undefined);
    const [first, ...rest] = await fake.faults();
    expect(first).toMatch(new RegExp(`^failed .* \\$ ${command}$`));
    expect(rest).toEqual(Array(6).fill(expect.stringMatching(/^unchecked /)));
    expect(fake.requests.length).toBeLessThan(3);
  });

  it('never passes what it could not read', async () => {
    const fake = await project();
    fake.intercept = (path) => {
      if (path.startsWith('/compute')) return refusal('Not used before.', 'SERVICE_DISABLED');
      if (path.endsWith('acme-state')) return refusal('No storage.buckets.get access.');
      if (path.endsWith('csv-load/published.json'))
        return refusal('No storage.objects.get access.');
      if (path.endsWith('batchGet')) return refusal('Prohibited by a perimeter.');
    };
    expect(await fake.faults()).toEqual([
      `unchecked all ${GOOGLE_APIS.length}: Asking serviceusage failed: Prohibited by a perimeter. $ `,
      'unchecked gs://acme-state: You lack storage.buckets.get. $ gcloud storage buckets add-iam-policy-binding gs://acme-state --member user:me@example.com --role roles/storage.bucketViewer --condition None',
      'unchecked csv-load: You lack storage.objects.get. $ gcloud storage buckets add-iam-policy-binding gs://acme-templates --member user:me@example.com --role roles/storage.objectViewer --condition None',
      'unchecked network default: The compute API is off in project 123. $ gcloud services enable compute.googleapis.com --project 123',
    ]);
  });

  it.each([
    ['a web page', Buffer.from('<html>Sign in</html>')],
    ['null', null],
    ['{}', {}],
  ])('checks nothing where each answer is %s', async (name, body) => {
    const fake = await project();
    fake.intercept = () => [200, body];
    const { status, stdout } = await fake.doctor('--format', 'json');
    const { checks } = JSON.parse(stdout);
    expect([status, new Set(checks.map(({ section }) => section)).size]).toEqual([1, 7]);
    for (const check of checks)
      expect(check).toMatchObject({
        status: 'unchecked',
        message: expect.stringContaining(`is ${name}, not the JSON expected`),
      });
  });

  it('keeps the report when a check throws', async () => {
    const { resources, faults } = await project();
    resources[`${V1}/services:batchGet`].services = 7;
    expect(await faults()).toEqual([
      expect.stringMatching(/^unchecked all \d+: The answer could not be read/),
    ]);
  });

  it('gives one remedy for a staging bucket that is not where its file and the datasets are', async () => {
    const { resources, doctor } = await project();
    resources[`${BUCKETS}/acme-staging`].location = 'US';
    const { stdout } = await doctor();
    expect(stdout).toContain('Your datasets need it in EU. Delete this one while no job runs');
    expect(stdout).not.toMatch(/"location"|staging-eu/);
  });

  it('reads 1,000 tables a few at a time, and prints one cause once', async () => {
    const names = Array.from({ length: 1000 }, (_, index) => `schemas/tables/many/t${index}.json`);
    const fake = await project({
      files: Object.fromEntries(names.map((name) => [name, [{ name: 'a', type: 'INT64' }]])),
    });
    let [open, most] = [0, 0];
    fake.intercept = async (path) => {
      if (!path.includes('/many/tables/')) return undefined;
      most = Math.max(most, ++open);
      await setTimeout(2);
      open--;
      return /[05]$/.test(path) ? [404] : undefined;
    };
    const { stdout } = await fake.doctor();
    expect(stdout.match(/✗.*\n.*/g)).toEqual([
      expect.stringMatching(`and 196 more: Not found.\n +\\$ ${DEPLOY}`),
    ]);
    expect(most).toBeGreaterThan(1);
    expect(most).toBeLessThanOrEqual(8);
  });

  it('does not look for a dataset that the environment does not get', async () => {
    const files = { 'schemas/datasets/sandbox.json': { environments: [] } };
    const { resources, doctor } = await project({ files });
    resources[`${DATASETS}/sandbox`] = undefined;
    expect((await doctor()).status).toBe(0);
  });

  it('takes an expiry from the dataset’s default as no difference', async () => {
    const { resources, doctor, faults } = await project();
    resources[`${DATASETS}/address_match/tables/results`].expirationTime = '1900000000000';
    expect(await faults()).toEqual([
      expect.stringContaining('expirationTime changes from 1900000000000 to none'),
    ]);
    resources[`${DATASETS}/address_match/tables/results`].creationTime = '1899996400000';
    resources[`${DATASETS}/address_match`].defaultTableExpirationMs = '3600000';
    expect((await doctor()).status).toBe(0);
  });

  it('wants a staging bucket in the location of each dataset', async () => {
    const files = { 'schemas/datasets/far.json': { location: 'US' } };
    const alone = await project({ files });
    alone.resources[`${DATASETS}/far`].location = 'US';
    // No pipeline uses the dataset, so this is no failure.
    expect(await alone.doctor()).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('! gs://acme-staging: In EU, but US holds far.'),
    });

    const served = await project({
      files: { ...files, 'schemas/buckets/staging-us.json': { location: 'US' } },
    });
    served.resources[`${BUCKETS}/acme-staging-us`].location = 'US';
    expect(await served.faults()).toEqual([
      `failed far: In EU, but meant to be in US. $ ${DEPLOY}`,
    ]);
  });

  it('keeps a name from outside as one word of a command, and as plain text', async () => {
    const fake = await project();
    fake.resources['/tokeninfo'].email = "o'$(x)\u001b@example.com";
    fake.lacking = ['bigquery.jobs.create'];
    expect((await fake.doctor()).stdout).toContain(
      String.raw`--member 'user:o'\''$(x)\u001b@example.com' --role`,
    );
  });

  it('refuses to mix an emulator with the real APIs', async () => {
    const { cwd, url, env, requests } = await project();
    const { status, stderr } = await headrace(
      [
        'doctor',
        '--env=dev',
        `--storage-endpoint=${url}`,
        `--google-endpoint=${url.replace('http', 'https')}`,
      ],
      { cwd, env },
    );
    expect([status, requests]).toEqual([2, []]);
    expect(stderr).toContain('Give --google-endpoint an http:// URL too');
  });
});

it('without --env, says what each tool is for, and fails for no optional one', async () => {
  const cwd = scratch({
    terraform: '#!/bin/sh\necho Terraform v1.5.7',
    java: '#!/bin/sh\necho \'openjdk version "21" 2023-09-19\' >&2',
    mvn: '#!/bin/sh\nexit 1',
  });
  for (const name of ['terraform', 'java', 'mvn']) chmodSync(`${cwd}/${name}`, 0o755);
  const { status, stdout } = await headrace(['doctor'], { cwd, env: { PATH: cwd } });
  expect(status).toBe(0);
  for (const line of [
    `✓ Node ${process.versions.node}: For everything.`,
    'For the local warehouse.',
    '! Terraform 1.5.7: Too old for deploying the stack, which needs 1.7 or later.',
    '✓ Java 21: For `--runner flink`.',
    '! Maven: `mvn --version` fails.',
    '- Docker: Not installed. Only for building a pipeline’s image.',
    '3 checks passed, 2 warnings, 5 optional tools not installed.',
  ])
    expect(stdout).toContain(line);
});
