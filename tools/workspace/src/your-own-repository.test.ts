import { readdirSync } from 'node:fs';
import { expect, it } from 'vitest';
import { lacks } from '@headrace/test-support';
import { commandsIn } from './pages';
import { shell } from './shell';
import { fillInEnvironments, synthesized, workspaceCopy } from './workspace-copy';

it.skipIf(lacks('terraform'))(
  'the workspace builds and synthesizes without the examples',
  { timeout: 400_000 },
  async () => {
    const cwd = workspaceCopy();
    fillInEnvironments(cwd);
    expect(
      await shell(cwd, 'npx tsx tools/build/src/publish.ts daily-revenue --publish', {
        HEADRACE_ENV: 'prod',
      }),
    ).toMatch(/^Skipped: daily-revenue is deployed only to dev\./);

    const output = await shell(cwd, commandsIn('your-own-repository.md'));
    expect(output).toMatch(/8 approved, 0 blocking/);
    expect(readdirSync(`${cwd}/dist/apps`)).toEqual(['cli', 'csv-load', 'json-load']);
    const { resource, removed } = synthesized(cwd, 'dev');
    expect(JSON.stringify(resource)).not.toMatch(/address.match|daily.revenue|sales/);
    expect(removed).toHaveLength(9);

    const tested = await shell(cwd, 'npx nx show projects --with-target=test');
    expect(tested).toContain('csv-load');
    expect(tested).not.toMatch(/e2e|workspace/);
    // No test that is left may need an example.
    const search = `git grep -lE 'address.match|daily.revenue|sales\\.' -- '*.test.ts' ':!e2e' ':!tools/workspace'`;
    expect(await shell(cwd, `${search} || true`)).toBe('');
  },
);
