import { spawnSync } from 'node:child_process';
import { chmodSync, readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import {
  headrace,
  publicData,
  repository,
  scratch,
  workspaceRoot,
  writeFiles,
} from '@headrace/test-support';

const cases = publicData('../cases/schemas');
it.skipIf(!cases)('every folder of cases/schemas gives what its expected.txt says', async () => {
  const names = readdirSync(cases);
  expect(names).not.toEqual([]);
  for (const name of names) {
    const cwd = `${cases}/${name}`;
    const {
      run,
      exit,
      says = '',
      ...change
    } = JSON.parse(readFileSync(`${cwd}/expected.txt`, 'utf8'));
    const args = ['schema', ...run.split(' '), '--format=json'];
    const { status, stdout, stderr } = await headrace(args, { cwd });
    expect.soft(status, name).toBe(exit);
    expect.soft(stdout + stderr, name).toContain(says);
    if (Object.keys(change).length)
      expect.soft(JSON.parse(stdout).changes, name).toContainEqual(expect.objectContaining(change));
  }
});

it('schema check names a schema that it cannot read, and fails if there is no other', async () => {
  const cwd = scratch({ 'stock.yaml': '- name: sku\n  type: STRING\n' });
  expect(await headrace(['schema', 'check', '.'], { cwd })).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/^stock\.yaml:1:1: warning \[not-judged\].*YAML/),
    stderr: expect.stringContaining('There is no schema file in .'),
  });
});

it('the documented workflow step comments, and fails as the comparison does', () => {
  const page = readFileSync(`${workspaceRoot}/docs/plain-terraform.md`, 'utf8');
  const [, script] = /run: \|\n([^]*?)^```/m.exec(page);
  expect(script).not.toContain('${{');
  const [sku, bin] = ['sku', 'bin'].map((name) => ({ name, type: 'STRING' }));
  const cwd = repository({
    'package.json': {},
    'bq/stock.json': [sku, bin],
    'node_modules/.bin/headrace': `#!/bin/sh\nexec node "${workspaceRoot}/dist/apps/cli/main.cjs" "$@"`,
  });
  chmodSync(`${cwd}/node_modules/.bin/headrace`, 0o755);

  function step(columns: object[], { BASE = 'main', GH_EXIT = '0' } = {}) {
    const runner = scratch({ gh: '#!/bin/sh\necho "$1 $2 $3"; cat "$7"; exit $GH_EXIT' });
    chmodSync(`${runner}/gh`, 0o755);
    writeFiles(cwd, { 'bq/stock.json': columns });
    const env = {
      HOME: runner,
      PATH: `${runner}:${process.env['PATH']}`,
      GITHUB_STEP_SUMMARY: `${runner}/summary`,
      PULL_REQUEST: '7',
      BASE,
      GH_EXIT,
      npm_config_offline: 'true',
      npm_config_update_notifier: 'false',
    };
    const { status, stdout } = spawnSync('bash', ['-e', '-c', script], {
      cwd,
      env,
      encoding: 'utf8',
    });
    return [status, stdout];
  }
  expect(step([sku])).toEqual([1, expect.stringMatching(/^pr comment 7\n<!--[^]*drops-data/)]);
  expect(step([bin, sku], { GH_EXIT: '1' })).toEqual([0, expect.stringContaining('No schema')]);
  expect(step([sku], { BASE: 'none' })).toEqual([1, '']);
});
