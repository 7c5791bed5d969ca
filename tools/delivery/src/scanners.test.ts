// What can be told of the workflows without running them.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { globSync } from 'tinyglobby';
import { describe, expect, it } from 'vitest';
import { cachedTool, pythonTool, runTool } from '@headrace/base';
import { lacks, scratch, workspaceRoot } from '@headrace/test-support';

const read = (path: string) => readFileSync(`${workspaceRoot}/${path}`, 'utf8');
const OURS = Object.fromEntries(
  globSync('.github/**/*.yml', { cwd: workspaceRoot }).map((path) => [path, read(path)]),
);
const DOCUMENTED = '.github/workflows/documented.yml';
const FILES = {
  ...OURS,
  [DOCUMENTED]: /^```yaml\n([^]*?)^```/m.exec(read('docs/plain-terraform.md'))[1],
};
const MAIN = '.github/workflows/main.yml';
const isWorkflow = (path: string) => path.includes('/workflows/');

it.skipIf(lacks('go'))('the workflows pass actionlint', { timeout: 900_000 }, async () => {
  const folder = await cachedTool('actionlint@v1.7.12', (GOBIN) =>
    runTool(['go', 'install', 'github.com/rhysd/actionlint/cmd/actionlint@v1.7.12'], {
      env: { GOBIN },
    }),
  );
  const paths = [...Object.keys(OURS).filter(isWorkflow), `${scratch(FILES)}/${DOCUMENTED}`];
  expect(
    spawnSync(`${folder}/actionlint`, paths, { cwd: workspaceRoot, encoding: 'utf8' }),
  ).toMatchObject({ stdout: '', stderr: '', status: 0 });
});

describe.skipIf(lacks('python3'))('zizmor', { timeout: 900_000 }, () => {
  async function findings(files: Record<string, string>) {
    const tool = await pythonTool('zizmor', `${__dirname}/../requirements.txt`);
    const { stdout, stderr } = spawnSync(
      `${tool}/bin/zizmor`,
      ['--offline', '--strict-collection', '--format=json', '--config=.github/zizmor.yml', '.'],
      { cwd: scratch(files), encoding: 'utf8', env: {} },
    );
    expect(stdout, stderr).toMatch(/^\[/);
    return JSON.parse(stdout).map(
      ({ ident, locations }) =>
        `${ident} ${/\.github[^"]*/.exec(JSON.stringify(locations[0].symbolic.key))}`,
    );
  }

  it('finds nothing but the choices in .github/zizmor.yml', async () => {
    expect(await findings(FILES)).toEqual([]);
  });

  it.each([
    ['unpinned-uses', DOCUMENTED, /@\w{40} # /, '@'],
    ['unpinned-uses', '.github/actions/sign-in/action.yml', /@\w{40} # /, '@'],
    ['template-injection', MAIN, '.ci/run', 'echo ${{ inputs.approvals-base }}'],
    ['dependabot-cooldown', '.github/dependabot.yml', /.*cooldown.*\n/, ''],
  ])('would find %s in %s', async (rule, path, from, to) => {
    expect(await findings({ ...FILES, [path]: FILES[path].replace(from, to) })).toEqual([
      `${rule} ${path}`,
    ]);
  });
});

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
