import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { workspaceRoot } from '@headrace/test-support';

const PAGES = readdirSync(`${workspaceRoot}/docs`).filter((name) => name.endsWith('.md'));
const read = (path: string) => readFileSync(join(workspaceRoot, path), 'utf8');

it('every link in the docs leads to a file, and to a heading that it has', () => {
  const anchors = (path: string) =>
    [...read(path).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const links = ['README.md', ...PAGES.map((name) => `docs/${name}`)].flatMap((page) =>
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
  expect(PAGES.filter((name) => !index.includes(`](${name})`))).toEqual(['README.md']);
});
