import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { lacks, workspaceRoot, writeFiles } from '@headrace/test-support';
import { blocksOf } from './page-blocks';
import { shell, workspaceCopy } from './workspace-copy';

const read = (path: string) => readFileSync(join(workspaceRoot, path), 'utf8');

const commandsIn = (page: string) =>
  blocksOf(page)
    .flatMap(({ language, text }) => (language === 'sh' ? text : []))
    .join('');

/** A file after the edit that a `diff` block shows. */
function edited(path: string, diff: string) {
  const side = (sign: string) =>
    diff
      .split(/^/m)
      .flatMap((line) => (line.startsWith(sign) ? line.slice(1) : []))
      .join('');
  const before = readFileSync(path, 'utf8');
  expect(before).toContain(side('-'));
  return before.replace(side('-'), () => side('+'));
}

/** Does what a page tells its reader to, and counts the outputs that it compared. `…` stands for any text. */
function follow(cwd: string, page: string) {
  let [output, compared] = ['', 0];
  for (const { language, title, text } of blocksOf(page)) {
    if (title)
      writeFiles(cwd, { [title]: language === 'diff' ? edited(join(cwd, title), text) : text });
    if (language === 'sh') output = shell(cwd, text, { TF_CLI_ARGS: '-no-color' });
    if (language !== 'text') continue;
    for (const part of text.trimEnd().split(/\n?…\n?/)) {
      expect(output).toContain(part);
      output = output.slice(output.indexOf(part) + part.length);
    }
    compared++;
  }
  return compared;
}

it.skipIf(lacks('terraform'))(
  'the walk-throughs run as written, and what they generate needs no edit',
  { timeout: 900_000 },
  () => {
    const cwd = workspaceCopy();
    // Whoever has followed the walk-through has these already.
    const made =
      'schemas/tables/shop/orders.json schemas/views/shop schemas/tables/word_count schemas/pipelines/word-count.json apps/word-count';
    shell(cwd, `rm -rf ${made} && git commit --all --allow-empty --message Reset`);
    expect(follow(cwd, 'walkthrough.md')).toBeGreaterThan(9);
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
    ...readdirSync(`${workspaceRoot}/docs`)
      .filter((name) => name.endsWith('.md'))
      .map((name) => `docs/${name}`),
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

it('the index lists every page', () => {
  const index = read('docs/README.md');
  const pages = readdirSync(`${workspaceRoot}/docs`).filter((name) => name.endsWith('.md'));
  expect(pages.filter((name) => !index.includes(`](${name})`))).toEqual(['README.md']);
});
