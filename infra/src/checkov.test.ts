// checkov reads no `skip` comments in Terraform's JSON, so the choices have a file of their own.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { pythonTool } from '@headrace/base';
import { readEnvironments } from '@headrace/catalog';
import { lacks, scratch, workspaceRoot } from '@headrace/test-support';
import choices from '../checkov-choices.json';
import { createApp } from './app';

/** checkov cannot parse `removed` and `import` blocks in JSON. They hold no settings. */
const scannable = (stack: string) =>
  JSON.stringify({ ...JSON.parse(stack), removed: undefined, import: undefined }, null, 2);

it.skipIf(lacks('python3'))(
  'checkov finds nothing in the stacks but the choices in checkov-choices.json',
  { timeout: 900_000 },
  async () => {
    const tool = await pythonTool('checkov', `${workspaceRoot}/infra/requirements.txt`);
    const environments = readEnvironments(`${workspaceRoot}/infra/environments.json`);
    const out = scratch();
    createApp({ catalogFolder: `${workspaceRoot}/schemas`, environments }, out).synth();
    const stacks = Object.fromEntries(
      [...environments.map(({ name }) => name), 'local'].map((name) => [
        `${name}.tf.json`,
        scannable(readFileSync(`${out}/stacks/${name}/cdk.tf.json`, 'utf8')),
      ]),
    );
    // A spoilt copy shows that the scan can fail.
    const spoilt = Object.values(stacks)[0]
      .replace('"enforced"', '"inherited"')
      .replace('"deletion_protection": true', '"deletion_protection": false');
    const cwd = scratch({ ...stacks, 'spoilt.tf.json': spoilt });

    const { stdout, stderr } = spawnSync(
      `${tool}/bin/checkov`,
      ['--directory=.', '--framework=terraform_json', '--skip-download', '--output=json'],
      {
        cwd,
        encoding: 'utf8',
        maxBuffer: Infinity,
        env: { PATH: process.env.PATH, HOME: cwd, CKV_SKIP_PACKAGE_UPDATE_CHECK: 'true' },
      },
    );
    expect(stdout, stderr).toContain('"results"');
    const { results, summary } = JSON.parse(stdout);
    const covers = ({ check, resources }, { check_id, resource }) =>
      check === check_id && resource.startsWith(`resource.${resources}`);
    const failed = results.failed_checks;

    expect(summary.parsing_errors).toBe(0);
    expect(new Set(results.passed_checks.map(({ file_path }) => file_path))).toEqual(
      new Set([...environments.map(({ name }) => `/${name}.tf.json`), '/spoilt.tf.json']),
    );
    expect(
      failed
        .filter((finding) => !choices.some((choice) => covers(choice, finding)))
        .map(({ file_path, check_id, resource }) => `${file_path} ${check_id} ${resource}`),
    ).toEqual([expect.stringContaining('/spoilt.tf.json CKV_GCP_114')]);
    const stale = choices.filter(
      (choice) => !choice.reason || !failed.some((finding) => covers(choice, finding)),
    );
    expect(stale).toEqual([]);
  },
);
