// The tables of docs/access.md, worked out from the synthesized grants and each role's permissions.
import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { HISTORY_TABLES } from '@headrace/catalog';
import { workspaceRoot } from '@headrace/test-support';
import { accountsFor, can, GOOGLE_ROLES, grantsIn } from './access.test-util';
import released from './released-stack.json';
import { environmentsWith, once, synthesize } from './synth.test-util';

const ID = [{ name: 'id', type: 'STRING' }];
const CATALOG = {
  'tables/d/read.json': ID,
  'tables/d/written.json': ID,
  'tables/d/other.json': ID,
  'datasets/d.json': { readers: ['group:r@example.com'] },
  ...Object.fromEntries(
    ['input', 'input-2', 'staging', 'templates'].map((name) => [`buckets/${name}.json`, {}]),
  ),
  'pipelines/load.json': {
    description: '',
    parameters: {},
    reads: { buckets: ['input'], tables: ['d.read'] },
    writes: { buckets: ['staging'], tables: ['d.written'] },
  },
};
const synth = (catalog = CATALOG, settings = {}) =>
  synthesize(catalog, {
    ...environmentsWith({ alertEmails: ['ops@example.com'], systemTests: true, ...settings }),
    githubRepositoryId: 42,
  }).stack;
const usual = once(synth);

/** The rows of the table under a heading of the page. */
function documented(heading: string) {
  const section = readFileSync(`${workspaceRoot}/docs/access.md`, 'utf8').split(
    `## ${heading}\n`,
  )[1];
  return /(^\|.*\n)+/m
    .exec(section)[0]
    .trim()
    .split('\n')
    .slice(2)
    .map((line) =>
      line
        .replaceAll('`', '')
        .split('|')
        .slice(1, -1)
        .map((cell) => cell.trim()),
    );
}

describe('who can sign in', () => {
  const PUSH = {
    sub: 'any',
    repository: 'acme/data',
    repository_id: '42',
    ref: 'refs/heads/main',
    event_name: 'push',
    actor: 'someone',
  };
  const PROD = { ...PUSH, environment: 'prod' };
  const PULL = { event_name: 'pull_request', ref: 'refs/pull/1/merge' };
  const JOBS = {
    'On main, in the GitHub environment prod': [
      PROD,
      { ...PROD, event_name: 'workflow_dispatch' },
      { ...PROD, event_name: 'schedule' },
      { ...PROD, actor: 'dependabot[bot]' },
    ],
    'On main, in dev or in no environment': [
      PUSH,
      { ...PUSH, environment: 'dev' },
      { ...PUSH, environment: 'prod:x' },
    ],
    'Of a pull request, even one that names prod': [
      { ...PUSH, ...PULL },
      { ...PROD, ...PULL },
    ],
    'On another branch or a tag, pushed or started by hand': [
      { ...PROD, ref: 'refs/heads/main-2' },
      { ...PROD, ref: 'refs/tags/main' },
      { ...PROD, ref: 'refs/heads/x', event_name: 'workflow_dispatch' },
      { ...PUSH, ref: 'refs/heads/x', environment: 'refs/heads/main:prod' },
    ],
    'Of Dependabot, on its own branch': [
      { ...PUSH, ...PULL, actor: 'dependabot[bot]' },
      { ...PUSH, ref: 'refs/heads/dependabot/x', actor: 'dependabot[bot]' },
    ],
    'From pull_request_target, workflow_run or a comment': [
      'pull_request_target',
      'workflow_run',
      'issue_comment',
    ].map((event_name) => ({ ...PROD, event_name })),
    'Of another repository, even one that took the name': [
      { ...PROD, repository_id: '43' },
      { ...PROD, repository: 'acme/other', repository_id: '43' },
    ],
  };

  it('is as documented', () => {
    const stack = synth(CATALOG, { systemTests: false });
    expect(
      Object.entries(JOBS).map(([job, tokens]) => [
        job,
        ...new Set(tokens.map((claims) => accountsFor(stack, claims).join(', ') || 'Nothing')),
      ]),
    ).toEqual(documented('Who can sign in'));
  });

  it('includes the tester only with systemTests, and only for a job that may deploy', () => {
    const stack = usual();
    expect(
      Object.values(JOBS)
        .flat()
        .filter((claims) => accountsFor(stack, claims).includes('github-test')),
    ).toEqual(JOBS['On main, in the GitHub environment prod']);
  });

  it('shows that the released stack let any job on main deploy', () => {
    expect(accountsFor(released, PUSH)).toContain('github-deploy');
  });

  it('is a pool whose id can be set', () => {
    const { resource } = synth(CATALOG, { workloadIdentityPool: 'headrace' });
    expect(Object.values(resource.google_iam_workload_identity_pool)).toMatchObject([
      { workload_identity_pool_id: 'headrace' },
    ]);
  });
});

describe('what each account can do', () => {
  const ACCOUNTS = ['github-plan', 'pipeline-load', 'github-test', 'github-deploy'];
  const bucket = (name: string) => `projects/_/buckets/acme-${name}`;
  const object = (name: string, path = 'x') => `${bucket(name)}/objects/${path}`;
  const on = (kind: string, verbs: string, ...names: string[]) =>
    verbs
      .split(' ')
      .flatMap((verb) =>
        (names.length ? names : ['project']).map((name) => [`${kind}.${verb}`, name]),
      );
  const reading = (name: string) => [
    ...on('storage.objects', 'get', object(name)),
    ...on('storage.objects', 'list', bucket(name)),
  ];
  const writing = (...names: string[]) => on('storage.objects', 'create delete update', ...names);
  const table = (name: string) => `datasets/d/tables/${name}`;
  const state = (file: string) => object('state', `headrace/prod/${file}`);

  /** "yes" means every one of a row's permissions, and "no" none of them. */
  const ACTIONS = {
    'Read the state': [
      ...on('storage.objects', 'get', state('default.tfstate'), state('deployed.json')),
      ...on('storage.objects', 'list', bucket('state')),
    ],
    'Read other objects in the state’s bucket': on(
      'storage.objects',
      'get',
      object('state'),
      object('state', 'headrace/prod-2/default.tfstate'),
    ),
    'Change or lock the state': writing(
      state('default.tfstate'),
      state('default.tflock'),
      state('deployed.json'),
    ),
    'Record a system test': writing(state('tested.json')),
    'Read a bucket under the pipeline’s reads': reading('input'),
    'Change that bucket': writing(object('input')),
    'Use a bucket under its writes': [...reading('staging'), ...writing(object('staging'))],
    'Reach any other bucket': [...reading('input-2'), ...writing(object('input-2'))],
    'Make and use PREFIX-systest-* buckets': [
      ...reading('systest-1'),
      ...writing(object('systest-1')),
      ...on('storage.buckets', 'create'),
      ...on('storage.buckets', 'delete', bucket('systest-1')),
    ],
    'Read templates': reading('templates'),
    'Publish templates': writing(object('templates', 'load/published.json')),
    'Pull images': on(
      'artifactregistry.repositories',
      'downloadArtifacts',
      'repositories/pipelines',
    ),
    'Push, retag or delete images': [
      ...on(
        'artifactregistry.repositories',
        'uploadArtifacts deleteArtifacts',
        'repositories/pipelines',
      ),
      ...on('artifactregistry.tags', 'update', 'repositories/pipelines'),
      ...on('artifactregistry.versions', 'delete', 'repositories/pipelines'),
    ],
    'Read the pipeline’s tables': on(
      'bigquery.tables',
      'getData export',
      table('read'),
      table('written'),
    ),
    'Change the tables that it writes': on('bigquery.tables', 'updateData', table('written')),
    'Read and change the history of runs': on(
      'bigquery.tables',
      'getData updateData',
      ...HISTORY_TABLES.map(({ id }) => `datasets/${id.replace('.', '/tables/')}`),
    ),
    'Read or change other rows': [
      ...on('bigquery.tables', 'getData export updateData delete', table('other')),
      ...on('bigquery.tables', 'updateData', table('read')),
    ],
    'Rename, retype or drop columns': on('bigquery.tables', 'update', table('other')),
    'Take and restore expiring snapshots': on(
      'bigquery.tables',
      'create createSnapshot deleteSnapshot restoreSnapshot',
      table('other'),
    ),
    'Run BigQuery jobs': on('bigquery.jobs', 'create'),
    'See or cancel others’ BigQuery jobs': on('bigquery.jobs', 'get listAll update'),
    'Attach policy tags': [
      ...on('datacatalog.taxonomies', 'get'),
      ...on('bigquery.tables', 'setCategory', table('other')),
    ],
    'Work on any Dataflow job': [
      ...on('dataflow.workItems', 'lease update'),
      ...on('dataflow.shuffle', 'read write'),
    ],
    'Start, follow or cancel Dataflow jobs': [
      ...on('dataflow.jobs', 'create list cancel'),
      ...on('dataflow.messages', 'list'),
    ],
    'Read logs': on('logging.logEntries', 'list'),
    'Delete machines, or start builds': [
      ...on('compute.instances', 'delete'),
      ...on('compute.instanceGroupManagers', 'update'),
      ...on('cloudbuild.builds', 'create'),
    ],
    'Grant access, or change who signs in': [
      ...on('resourcemanager.projects', 'setIamPolicy'),
      ...on('iam.roles', 'update'),
      ...on('iam.googleapis.com/workloadIdentityPoolProviders', 'create update'),
      ...on('iam.serviceAccounts', 'setIamPolicy', ...ACCOUNTS.map((id) => `accounts/${id}`)),
      ...on('storage.buckets', 'setIamPolicy', bucket('state'), bucket('staging')),
      ...on('bigquery.tables', 'setIamPolicy', table('written')),
      ...on('bigquery.datasets', 'update', 'datasets/d'),
    ],
  };

  it('is as documented', () => {
    const grants = grantsIn(usual());
    const verdict = (account: string, needs: string[][]) => {
      const held = needs.filter(([permission, name]) => can(grants, account, permission, name));
      return held.length === needs.length ? 'yes' : held.join('; ') || 'no';
    };
    expect(
      Object.entries(ACTIONS).map(([action, needs]) => [
        action,
        ...ACCOUNTS.map((account) => verdict(account, needs)),
      ]),
    ).toEqual(documented('What each account can do'));
  });

  it('never includes acting as another account', () => {
    const grants = grantsIn(usual());
    const pairs = ACCOUNTS.flatMap((from) =>
      on(
        'iam.serviceAccounts',
        'actAs getAccessToken getOpenIdToken signBlob signJwt implicitDelegation',
        ...ACCOUNTS.map((id) => `accounts/${id}`),
      )
        .filter(([permission, name]) => can(grants, from, permission, name))
        .map((need) => `${from} ${need.join(' ')}`),
    );
    expect(pairs).toEqual(['github-test iam.serviceAccounts.actAs accounts/github-test']);
  });

  it('lets a pipeline see the settings of its own buckets alone, as Dataflow needs', () => {
    const grants = grantsIn(usual());
    expect(
      ['input', 'input-2', 'staging', 'state', 'templates'].filter((name) =>
        can(grants, 'pipeline-load', 'storage.buckets.get', bucket(name)),
      ),
    ).toEqual(['input', 'staging']);
  });

  it('lets the planner refresh every type of resource, and gives it no more than that', () => {
    const READS = {
      artifact_registry_repository: 'artifactregistry.repositories.get',
      artifact_registry_repository_iam_member: 'artifactregistry.repositories.getIamPolicy',
      bigquery_dataset: 'bigquery.datasets.get',
      bigquery_dataset_iam_member: 'bigquery.datasets.get bigquery.datasets.getIamPolicy',
      bigquery_table: 'bigquery.tables.get bigquery.rowAccessPolicies.list',
      bigquery_table_iam_member: 'bigquery.tables.getIamPolicy',
      iam_workload_identity_pool: 'iam.googleapis.com/workloadIdentityPools.get',
      iam_workload_identity_pool_provider: 'iam.googleapis.com/workloadIdentityPoolProviders.get',
      monitoring_alert_policy: 'monitoring.alertPolicies.get',
      monitoring_notification_channel: 'monitoring.notificationChannels.get',
      project_iam_custom_role: 'iam.roles.get',
      project_iam_member: 'resourcemanager.projects.getIamPolicy',
      project_service:
        'resourcemanager.projects.get serviceusage.services.get serviceusage.services.list',
      service_account: 'iam.serviceAccounts.get',
      service_account_iam_member: 'iam.serviceAccounts.getIamPolicy',
      storage_bucket: 'storage.buckets.get',
      storage_bucket_iam_member: 'storage.buckets.getIamPolicy',
    };
    const stack = usual();
    const grants = grantsIn(stack);
    const needed = Object.values(READS).flatMap((permissions) => permissions.split(' '));
    expect(Object.keys(stack.resource).sort()).toEqual(
      // terraform_data lies in the state alone.
      [...Object.keys(READS).map((type) => `google_${type}`), 'terraform_data'],
    );
    expect(
      new Set(
        grants
          .filter(({ member, scope }) => member === 'github-plan' && !scope)
          .flatMap(({ permissions }) => permissions),
      ),
    ).toEqual(new Set(needed));
    expect(
      needed.filter((permission) => !can(grants, 'github-deploy', permission, 'project')),
    ).toEqual([]);
  });

  it('rests on custom roles whose permissions exist, and can be held on a project', () => {
    const known = new Set([...GOOGLE_ROLES.values()].flat());
    // Google's roles have it, but it applies to folders, so a project's own role is refused with it.
    known.delete('resourcemanager.projects.list');
    const used = Object.values(usual().resource.google_project_iam_custom_role).flatMap(
      ({ permissions }) => permissions,
    );
    expect(used).toContain('dataflow.workItems.lease');
    expect(used.filter((permission) => !known.has(permission))).toEqual([]);
  });

  it('is not worked out for a role or a condition that the model does not know', () => {
    const withGrant = (grant: object) =>
      grantsIn({ resource: { google_project_iam_member: { a: { member: 'a', ...grant } } } });
    expect(() => withGrant({ role: 'roles/viewer' })).toThrow('Unknown role roles/viewer');
    const timed = withGrant({
      role: 'roles/storage.admin',
      condition: { expression: "request.time < timestamp('2030')" },
    });
    expect(() => can(timed, 'a', 'storage.objects.get', 'x')).toThrow('Cannot evaluate');
  });

  it('cannot be widened by a bucket that is named like the system test’s', () => {
    const refusal = 'may delete any bucket that starts with acme-systest-';
    expect(() => synth({ ...CATALOG, 'buckets/systest-a.json': {} })).toThrow(refusal);
    expect(() => synth(CATALOG, { stateBucket: 'acme-systest-state' })).toThrow(refusal);
  });
});
