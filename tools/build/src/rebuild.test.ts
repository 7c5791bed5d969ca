import { execFileSync } from 'node:child_process';
import {
  chmodSync,
  cpSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  utimesSync,
} from 'node:fs';
import { createRequire, SourceMap } from 'node:module';
import { expect, it, onTestFinished, vi } from 'vitest';
import { Bundles } from '@headrace/base';
import { scratch, workspaceRoot, writeFiles } from '@headrace/test-support';

const MAIN = 'apps/a/src/main.ts';
const WORD = 'libs/word/src/index.ts';
const tsconfig = (word: string) => ({ compilerOptions: { paths: { word: [`./${word}`] } } });

/** A small workspace with the real build, whose app prints one letter from each kind of source. */
function workspace() {
  const root = scratch({
    'package.json': { dependencies: {} },
    'tsconfig.json': tsconfig(WORD),
    [MAIN]: `#!/usr/bin/env node
import word from 'word';
import data from './dätä 100%.json';
import part from './part';
import dep from 'dep';
console.log('a' + word + data + part + dep);`,
    'apps/a/src/dätä 100%.json': '"c"',
    'apps/a/src/part/index.ts': 'export default "d";',
    [WORD]: 'export default "b";',
    'libs/word/src/other.ts': 'export default "X";',
    'node_modules/dep/index.js': 'module.exports = "e";\n//# sourceMappingURL=index.js.map',
    'node_modules/dep/index.js.map': { version: 3, sources: ['/home/a/dep.ts'], mappings: 'AAAA' },
    'node_modules/dep/next.js': 'module.exports = "X";',
  });
  cpSync(`${workspaceRoot}/tools/build/src`, `${root}/tools/build/src`, { recursive: true });
  for (const name of ['tsx', 'esbuild'])
    symlinkSync(`${workspaceRoot}/node_modules/${name}`, `${root}/node_modules/${name}`);
  return root;
}

/** What the refresh said, and then what the app printed. */
function run(root: string) {
  const bundles = new Bundles(root);
  const lines = [];
  bundles.refresh(['a'], (line) => lines.push(line));
  return [...lines, execFileSync(bundles.pathOf('a'), { encoding: 'utf8' }).trim()].join(' ');
}

let firstBuild: Record<string, Buffer> | undefined;

/** A workspace that is fresh. A build holds for any copy of its sources, so one serves all tests. */
function built() {
  const root = workspace();
  if (!firstBuild) {
    expect(run(root)).toBe('Rebuilding a. abcde');
    const paths = ['main.cjs', 'main.cjs.map', 'build.json'].map((name) => `dist/apps/a/${name}`);
    firstBuild = Object.fromEntries(paths.map((path) => [path, readFileSync(`${root}/${path}`)]));
  }
  writeFiles(root, firstBuild);
  chmodSync(`${root}/dist/apps/a/main.cjs`, 0o755);
  return root;
}

const edit = (root: string, path: string, from: string, to: string) =>
  writeFiles(root, { [path]: readFileSync(`${root}/${path}`, 'utf8').replace(from, to) });

/** Makes every file seem old enough for its stamp to be trusted. */
function later() {
  vi.setSystemTime(Date.now() + 60_000);
  onTestFinished(() => void vi.useRealTimers());
}

it.each([
  ['the app', { [MAIN]: '#!/usr/bin/env node\nconsole.log("X")' }, 'X'],
  ['a library', { [WORD]: 'export default "X";' }, 'aXcde'],
  ['a JSON file', { 'apps/a/src/dätä 100%.json': '"X"' }, 'abXde'],
  [
    'a new file that an import finds first',
    { 'apps/a/src/part.ts': 'export default "X"' },
    'abcXe',
  ],
  ['a package’s code', { 'node_modules/dep/index.js': 'module.exports = "X";' }, 'abcdX'],
  ['a package’s entry', { 'node_modules/dep/package.json': { main: 'next.js' } }, 'abcdX'],
  ['the lock file', { 'package-lock.json': {} }, 'abcde'],
  ['a tsconfig', { 'tsconfig.json': tsconfig('libs/word/src/other.ts') }, 'aXcde'],
  ['a new tsconfig', { 'apps/a/tsconfig.json': tsconfig('../../libs/word/src/other.ts') }, 'aXcde'],
  ['the bundle', { 'dist/apps/a/main.cjs': '' }, 'abcde'],
  ['the record', { 'dist/apps/a/build.json': '{}' }, 'abcde'],
])('a change to %s is built once', (_, files, printed) => {
  const root = built();
  later();
  expect(new Bundles(root).isStale('a')).toBe(false);
  writeFiles(root, files);
  expect([run(root), run(root)]).toEqual([`Rebuilding a. ${printed}`, printed]);
});

it('contents decide, not dates, sizes or the place of the checkout', () => {
  const root = workspace();
  later();
  const backdate = () => utimesSync(`${root}/${WORD}`, 1000, 1000);
  run(root);
  backdate();
  writeFiles(root, { 'apps/a/src/main.test.ts': '' });
  expect(run(root)).toBe('abcde');
  edit(root, WORD, '"b"', '"X"');
  backdate();
  expect(run(root)).toBe('Rebuilding a. aXcde');

  const copy = scratch();
  cpSync(root, copy, { recursive: true });
  expect(run(copy)).toBe('aXcde');
  edit(copy, WORD, '"X"', '"Y"');
  expect([run(copy), run(root)]).toEqual(['Rebuilding a. aYcde', 'aXcde']);
});

it.each([
  ['a source', WORD, 'export default "X";'],
  ['a setting', 'tsconfig.json', JSON.stringify(tsconfig('libs/word/src/other.ts'))],
])('an edit to %s during the build is built too', (_, path, text) => {
  const root = built();
  const save = `require('node:fs').writeFileSync('${path}', ${JSON.stringify(text)})`;
  const once = `if (readFileSync('${path}', 'utf8') !== ${JSON.stringify(text)}) ${save};`;
  edit(root, 'tools/build/src/bundle.ts', 'const mapFile', `${once} const mapFile`);
  expect(run(root)).toBe('Rebuilding a. aXcde');
});

it('a failed build fails each time, with esbuild’s message', () => {
  const root = built();
  renameSync(`${root}/apps/a/src/part`, `${root}/apps/a/src/piece`);
  const message = /^Cannot build a:\n.*Could not resolve "\.\/part"\s+apps\/a\/src\/main\.ts:4/;
  expect(() => run(root)).toThrow(message);
  expect(() => run(root)).toThrow(message);
  rmSync(`${root}/node_modules/esbuild`);
  // Vitest's launcher may offer the workspace's packages through this variable.
  vi.stubEnv('NODE_PATH', '');
  expect(() => run(root)).toThrow('Run `npm ci --include=dev`');
});

it('a package without the build runs what it has', () => {
  const root = built();
  for (const folder of ['tools', 'apps', 'libs']) rmSync(`${root}/${folder}`, { recursive: true });
  expect([new Bundles(root).apps(), run(root)]).toEqual([['a'], 'abcde']);
});

it('a full build removes the bundle of a deleted app', () => {
  const root = workspace();
  writeFiles(root, { 'dist/apps/gone/main.cjs': '', 'apps/gone/notes.txt': '' });
  const tsx = createRequire(import.meta.url).resolve('tsx/cli');
  execFileSync(process.execPath, [tsx, 'tools/build/src/build.ts'], { cwd: root });
  rmSync(`${root}/tools`, { recursive: true });
  expect(new Bundles(root).apps()).toEqual(['a']);
});

it('the source map names files from the root, and the bundle does not load it', () => {
  const root = built();
  const code = readFileSync(`${root}/dist/apps/a/main.cjs`, 'utf8');
  const map = JSON.parse(readFileSync(`${root}/dist/apps/a/main.cjs.map`, 'utf8'));
  expect(code).not.toContain('sourceMappingURL');
  expect(map).not.toHaveProperty('sourcesContent');
  expect(map.sources.toSorted()).toEqual([
    'apps/a/src/dätä 100%.json',
    MAIN,
    'apps/a/src/part/index.ts',
    WORD,
    'node_modules/dep/index.js',
  ]);
  const line = code.split('\n').findIndex((text) => text.startsWith('console.log'));
  expect(new SourceMap(map).findEntry(line, 0)).toMatchObject({
    originalSource: MAIN,
    originalLine: 5,
  });
});
