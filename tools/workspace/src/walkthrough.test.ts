import { existsSync } from 'node:fs';
import { expect, it } from 'vitest';
import { lacks, typeErrors } from '@headrace/test-support';
import { commandsIn, follow } from './pages';
import { shell } from './shell';
import { builtWorkspaceCopy, fillInEnvironments, synthesized } from './workspace-copy';

it.skipIf(lacks('terraform'))(
  'the walk-throughs run as written, and what they generate needs no edit',
  { timeout: 900_000 },
  async () => {
    const cwd = builtWorkspaceCopy();
    // Whoever has followed the walk-through has these already.
    const made =
      'schemas/tables/shop/orders.json schemas/views/shop schemas/tables/word_count schemas/pipelines/word-count.json apps/word-count';
    await shell(cwd, `rm -rf ${made} && git commit --all --allow-empty --message Reset`);
    expect(await follow(cwd, 'walkthrough.md', { isVerbatim: true })).toBeGreaterThan(9);

    // The real npx finds the command in a clone.
    await shell(cwd, 'command npx headrace schema types --check');
    await shell(cwd, 'npx nx lint word-count && npx prettier --check apps/word-count schemas');
    expect(await typeErrors(cwd, 'apps/word-count')).toEqual([]);
    expect(await shell(cwd, 'npx nx show projects --with-target=deploy')).toContain('word-count');

    fillInEnvironments(cwd);
    await shell(cwd, commandsIn('going-to-google-cloud.md'));
    const { resource } = synthesized(cwd, 'prod');
    expect(Object.keys(resource.google_bigquery_table)).toEqual(
      expect.arrayContaining([
        expect.stringMatching(/^table_shop_orders/),
        expect.stringMatching(/^table_word_count_results/),
      ]),
    );
    expect(Object.values(resource.google_service_account)).toContainEqual(
      expect.objectContaining({ account_id: 'pipeline-word-count' }),
    );
    expect(existsSync(`${cwd}/dist/images/word-count/Dockerfile`)).toBe(true);
  },
);
