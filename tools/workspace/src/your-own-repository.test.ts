import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { lacks } from '@headrace/test-support';
import { blocksOf } from './page-blocks';
import { shell, workspaceCopy } from './workspace-copy';

it.skipIf(lacks('terraform'))(
  'the workspace builds and synthesizes without the examples',
  { timeout: 400_000 },
  () => {
    const cwd = workspaceCopy();
    const config = `${cwd}/infra/environments.json`;
    writeFileSync(config, readFileSync(config, 'utf8').replaceAll('your-', 'acme-'));
    expect(
      shell(cwd, 'npx tsx tools/build/src/publish.ts daily-revenue --publish', {
        HEADRACE_ENV: 'prod',
      }),
    ).toMatch(/^Skipped: daily-revenue is deployed only to dev\./);

    const commands = blocksOf('your-own-repository.md').filter(({ language }) => language === 'sh');
    const output = shell(cwd, commands.map(({ text }) => text).join(''));
    expect(output).toMatch(/8 approved, 0 blocking/);
    expect(readdirSync(`${cwd}/dist/apps`)).toEqual(['cli', 'csv-load', 'json-load']);
    const { resource, removed } = JSON.parse(
      readFileSync(`${cwd}/infra/cdktf.out/stacks/dev/cdk.tf.json`, 'utf8'),
    );
    expect(JSON.stringify(resource)).not.toMatch(/address.match|daily.revenue|sales/);
    expect(removed).toHaveLength(9);

    const tested = shell(cwd, 'npx nx show projects --with-target=test');
    expect(tested).toContain('csv-load');
    expect(tested).not.toMatch(/e2e|workspace/);
    // No test that is left may need an example.
    const search = `git grep -lE 'address.match|daily.revenue|sales\\.' -- '*.test.ts' ':!e2e' ':!tools/workspace'`;
    expect(shell(cwd, `${search} || true`)).toBe('');
  },
);
