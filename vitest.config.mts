import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { globSync } from 'tinyglobby';
import { defineConfig, type Plugin, type ViteUserConfig } from 'vitest/config';

const root = import.meta.dirname;
const TESTS = '{apps,e2e,infra,libs,tools}/**/*.test.ts';
const IGNORED = ['**/node_modules/**', 'tools/workspace/released/**'];

const read = (path: string): string => readFileSync(resolve(root, path), 'utf8');
const find = (pattern: string): string[] => globSync(pattern, { cwd: root, ignore: IGNORED });

const { paths } = JSON.parse(read('tsconfig.base.json')).compilerOptions as {
  paths: Record<string, [string]>;
};

const experimental = { fsModuleCache: true, fsModuleCachePath: resolve(root, '.nx/vitest') };

/** A cached module names the files that it imports, which is wrong once a.ts becomes a/index.ts. */
const cacheByIndexFiles: Plugin = {
  name: 'cache-by-index-files',
  configureVitest({ experimental_defineCacheKeyGenerator }) {
    const key = find(TESTS.replace('*.test.ts', 'index.ts')).sort().join();
    experimental_defineCacheKeyGenerator(() => key);
  },
};

/** Such a test replaces a module, takes a DoFn's name, or starts the SDK's worker, which patches Node. */
const NEEDS_OWN_PROCESS = /vi\.(mock|doMock)\(|\bdoFn[<(]|mock-runner/;

/** Loading the libraries takes longer than most tests do, so files share a process where they can. */
export function configWithout(
  isLeftOut: (path: string, source: string) => boolean,
): ViteUserConfig {
  const files = find(TESTS);
  const leftOut = files.filter((path) => isLeftOut(path, read(path)));
  const alone = files.filter((path) => NEEDS_OWN_PROCESS.test(read(path)));
  const project = (name: string, isolate: boolean) => ({
    plugins: [cacheByIndexFiles],
    resolve: {
      alias: Object.entries(paths).map(([library, [file]]) => ({
        find: new RegExp(`^${library}$`),
        replacement: resolve(root, file),
      })),
    },
    test: {
      name,
      isolate,
      include: isolate ? alone : [TESTS],
      exclude: [...IGNORED, ...leftOut, ...(isolate ? [] : alone)],
      setupFiles: [resolve(root, 'tools/test-support/src/setup.ts')],
      experimental,
      // A guard against hangs, not a measure of speed.
      testTimeout: 120_000,
      hookTimeout: 120_000,
    },
  });
  return defineConfig({
    test: { experimental, projects: [project('shared', false), project('alone', true)] },
  });
}

export default configWithout(() => false);
