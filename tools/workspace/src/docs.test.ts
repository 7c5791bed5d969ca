import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { lacks, workspaceRoot } from '@headrace/test-support';
import { blocksOf } from './page-blocks';
import { shell, workspaceCopy } from './workspace-copy';

const read = (path: string) => readFileSync(join(workspaceRoot, path), 'utf8');

const commandsIn = (page: string) =>
  blocksOf(page)
    .flatMap(({ language, text }) => (language === 'sh' ? text : []))
    .join('');

it.skipIf(lacks('terraform'))(
  'the walk-throughs run as written, and what they generate needs no edit',
  { timeout: 900_000 },
  () => {
    const cwd = workspaceCopy();
    // Whoever has followed the walk-through has these already.
    const made =
      'schemas/tables/shop/orders.json schemas/views/shop schemas/tables/word_count schemas/pipelines/word-count.json apps/word-count';
    shell(cwd, `rm -rf ${made} && git commit --all --allow-empty --message Reset`);
    const output = shell(cwd, commandsIn('walkthrough.md'), { TF_CLI_ARGS: '-no-color' });
    expect(output).toContain('shop.orders: safe [table-added]');
    expect(output).toContain('shop.orders: drops-data [column-removed]');
    expect(output).toMatch(/9007199254740993 +01067 +2025-01-31 +1249\.9 +true/);
    expect(output).toContain('shop.orders: migrates');
    expect(output).toMatch(/order_id +amount\n[^a-z]*9007199254740993 +1249\.9\n/);
    expect(output).toMatch(/revenue\n[^a-z]*1257\.15\n/);
    expect(output).toMatch(/rejected[^]*revenue\.sql, line 4[^]*Stopped\./);
    expect(output).toMatch(/Tests +3 passed/);
    expect(output).toMatch(/\na +4\n/);
    shell(
      cwd,
      'npx nx run-many -t lint typecheck -p word-count && npx prettier --check apps/word-count schemas',
    );
    expect(shell(cwd, 'npx nx show projects --with-target=deploy')).toContain('word-count');

    const config = `${cwd}/infra/environments.json`;
    writeFileSync(config, readFileSync(config, 'utf8').replaceAll('your-', 'acme-'));
    shell(cwd, commandsIn('going-to-google-cloud.md'));
    const { resource } = JSON.parse(
      readFileSync(`${cwd}/infra/cdktf.out/stacks/prod/cdk.tf.json`, 'utf8'),
    );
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

it('every link in the docs leads to a file, and to a heading that it has', () => {
  const anchors = (path: string) =>
    [...read(path).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const pages = [
    'README.md',
    ...readdirSync(`${workspaceRoot}/docs`).map((name) => `docs/${name}`),
  ];
  const links = pages.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)].map(([, file, anchor]) => [
      file ? join(dirname(page), file) : page,
      anchor,
    ]),
  );
  expect(links.length).toBeGreaterThan(20);
  expect(
    links.filter(
      ([path, anchor]) =>
        !existsSync(join(workspaceRoot, path)) || (anchor && !anchors(path).includes(anchor)),
    ),
  ).toEqual([]);
});
