import { execFileSync } from 'node:child_process';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { buildSync } from 'esbuild';
import { expect, it } from 'vitest';
import { scratch, writeFiles } from '@headrace/test-support';

const [loader] = buildSync({
  entryPoints: [`${import.meta.dirname}/code-cache.ts`],
  format: 'cjs',
  write: false,
}).outputFiles;

const BUNDLE = 'dist/apps/a/main.cjs';
const saying = (word) => `#!/usr/bin/env node
exports.say = () => '${word}';
if (require.main === module) console.log(exports.say(), require('./beside.json'));`;

function workspace(files = {}) {
  const root = scratch({
    'loader.cjs': loader.text,
    [BUNDLE]: saying('old'),
    'dist/apps/a/beside.json': '1',
    ...files,
  });
  const node = (code) =>
    execFileSync(
      process.execPath,
      [
        '--eval',
        `const { loadBundle, threadSource } = require('./loader.cjs'), bundle = path.resolve('${BUNDLE}'); ${code}`,
      ],
      { cwd: root, encoding: 'utf8' },
    ).trim();
  const say = () => node('console.log(loadBundle(bundle).say())');
  return { root, node, say, cache: `${root}/dist/compiled/a` };
}

it('writes the cache once, and not again while it holds', () => {
  const { say, cache } = workspace();
  expect(say()).toBe('old');
  const { mtimeMs } = statSync(cache);
  expect([say(), statSync(cache).mtimeMs]).toEqual(['old', mtimeMs]);
});

it('never runs the code of an earlier bundle of the same length', () => {
  const { root, say } = workspace();
  say();
  writeFiles(root, { [BUNDLE]: saying('new') });
  expect(say()).toBe('new');
});

it('does without a cache that is damaged, and mends it', () => {
  const { say, cache } = workspace();
  say();
  const damaged = Buffer.from(readFileSync(cache, 'latin1').replaceAll('old', 'bad'), 'latin1');
  writeFileSync(cache, damaged);
  expect(say()).toBe('old');
  expect(readFileSync(cache).includes('bad')).toBe(false);
});

it('runs where it can write no cache', () => {
  expect(workspace({ 'dist/compiled': '' }).say()).toBe('old');
});

it('makes a bundle the main program of a thread', () => {
  const start = 'new worker_threads.Worker(threadSource(bundle), { eval: true })';
  expect(workspace().node(start)).toBe('old 1');
});
