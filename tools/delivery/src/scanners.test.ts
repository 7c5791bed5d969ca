// What actionlint and zizmor say of the workflows.
import { spawnSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { cachedTool, pythonTool, runTool } from '@headrace/base';
import { lacks, scratch, workspaceRoot } from '@headrace/test-support';
import { isWorkflow, MAIN, OURS, read } from './workflows.test-util';

const DOCUMENTED = '.github/workflows/documented.yml';
const FILES = {
  ...OURS,
  [DOCUMENTED]: /^```yaml\n([^]*?)^```/m.exec(read('docs/plain-terraform.md'))[1],
};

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
