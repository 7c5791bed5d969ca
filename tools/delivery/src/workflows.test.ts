import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { describe, expect, it } from 'vitest';
import { COMMENT_MARKER, type Environment } from '@headrace/catalog';
import { fakeServer, repository, workspaceRoot, writeFiles } from '@headrace/test-support';
import { postComment } from './comment';
import { signIn } from './sign-in';

describe('the schema comment', () => {
  const comment = (id: number, body: string, type = 'User') => ({ id, body, user: { type } });
  async function post(pages: object[][], hasChanges = true) {
    const { url, requests } = await fakeServer(({ url }) => [
      200,
      pages[Number(url.searchParams.get('page')) - 1] ?? [],
    ]);
    await postComment({ repositoryUrl: url, number: 7, token: 't' }, 'New.', hasChanges);
    return requests
      .filter(({ method }) => method !== 'GET')
      .map(({ method, url, body }) => [method, url.pathname, body]);
  }

  it('is updated in place, on whichever page it is', async () => {
    const quoted = Array.from({ length: 100 }, (_, id) => comment(id, COMMENT_MARKER));
    expect(await post([quoted, [comment(500, `${COMMENT_MARKER}\nOld.`, 'Bot')]], false)).toEqual([
      ['PATCH', '/issues/comments/500', { body: 'New.' }],
    ]);
  });

  it('is first made only when there is something to say', async () => {
    expect(await post([])).toEqual([['POST', '/issues/7/comments', { body: 'New.' }]]);
    expect(await post([], false)).toEqual([]);
  });
});

describe('a step', () => {
  async function step(name: string, cwd: string, env: object) {
    const args = ['--import', import.meta.resolve('tsx'), `${__dirname}/main.ts`, name];
    const variables = {
      ...process.env,
      TSX_TSCONFIG_PATH: `${workspaceRoot}/tsconfig.json`,
      GITHUB_STEP_SUMMARY: 'summary',
      ...env,
    };
    const status = await promisify(execFile)(process.execPath, args, { cwd, env: variables }).then(
      () => 0,
      (error) => error.code,
    );
    return [status, readFileSync(`${cwd}/summary`, 'utf8')];
  }

  it('falls back on the job summary for a fork, and still fails on an unsafe change', async () => {
    const cwd = repository({ 'schemas/tables/d/t.json': [{ name: 'a', type: 'DATE' }] });
    writeFiles(cwd, { 'schemas/tables/d/t.json': [{ name: 'a', type: 'TIME' }] });
    const { url } = await fakeServer(({ method }) => (method === 'GET' ? [200, []] : [403]));
    const env = {
      BASE: 'main',
      GITHUB_API_URL: url,
      GITHUB_REPOSITORY: 'o/r',
      PULL_REQUEST: '7',
      GITHUB_TOKEN: 't',
    };
    expect(await step('schema-diff', cwd, env)).toEqual([
      1,
      expect.stringMatching(/replaces-table[^]*GitHub answered 403/),
    ]);
  });

  it('passes with no cloud configured, and says what it skipped', async () => {
    const dev = {
      project: 'your-project-dev',
      location: 'EU',
      region: 'europe-west1',
      bucketPrefix: 'x',
      stateBucket: 'state',
    };
    const cwd = repository({
      'schemas/approvals.json': [],
      'infra/environments.json': { githubRepository: 'o/r', environments: { dev } },
    });
    expect(
      await step('sign-in', cwd, {
        ENVIRONMENT: 'dev',
        IDENTITY: 'github-plan',
        GITHUB_JOB: 'plan',
      }),
    ).toEqual([
      0,
      expect.stringContaining('Skipped the job plan: no Google Cloud project is set up for dev'),
    ]);
  });
});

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
