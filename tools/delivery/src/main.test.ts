import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { describe, expect, it } from 'vitest';
import { fakeServer, repository, workspaceRoot, writeFiles } from '@headrace/test-support';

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
