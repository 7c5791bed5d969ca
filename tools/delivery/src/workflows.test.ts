// What can be told of the workflows without running them.
import { expect, it } from 'vitest';
import { isWorkflow, MAIN, OURS } from './workflows.test-util';

it('no workflow has default permissions, or an expression in a shell line', () => {
  for (const path of Object.keys(OURS).filter(isWorkflow))
    expect(OURS[path]).toContain('\npermissions: {}\n');
  const lines = Object.values(OURS).flatMap((text) => text.split('\n'));
  expect(lines.filter((line) => /\brun: (.*\$\{\{|[|>])/.test(line))).toEqual([]);
});

it('deploys from main alone, with a queue for each job', () => {
  const settings = OURS[MAIN].match(/^ *(concurrency|environment|needs|if):.*/gm);
  expect(settings.map((line) => line.trim())).toEqual([
    "if: github.ref == 'refs/heads/main'",
    'concurrency: check-${{ github.ref }}',
    ...['needs: check', 'concurrency: deploy-dev', 'environment: dev'],
    ...['needs: dev', 'concurrency: deploy-prod', 'environment: prod'],
  ]);
});

it('keeps the site as an artefact, from a job that can publish nothing', () => {
  const job = OURS[MAIN].split(/^ {2}(?=[\w-]+:$)/m).find((text) => text.startsWith('site:'));
  expect(job).toMatch(/docs --no-warehouse --out (\S+)\n.*upload-artifact@[^]*path: \1\n/);
  expect(job).toContain('permissions:\n      contents: read\n    steps:');
});

it('signs a pull request in as the planner alone', () => {
  expect(
    OURS['.github/workflows/pull-request.yml'].match(/identity: [\w-]+|actions\/deploy/g),
  ).toEqual(['identity: github-plan']);
});

it('restores a cache only for the tests, which never sign in', () => {
  const setup = OURS['.github/actions/setup/action.yml'];
  expect(setup).toContain("cache: ${{ inputs.emulators == 'true' && 'npm' || '' }}");
  expect(setup).toContain("if: inputs.emulators == 'true'\n      uses: actions/cache@");
  const jobs = Object.values(OURS).flatMap((text) => text.split(/^ {2}[\w-]+:$/m));
  const signingIn = jobs.filter((job) => /id-token: write|actions\/sign-in/.test(job));
  expect(signingIn).toHaveLength(4);
  expect(signingIn.filter((job) => /emulators|actions\/cache/.test(job))).toEqual([]);
});
