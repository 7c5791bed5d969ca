// Bundles the named apps, or all of them, into dist/apps/<name>/main.cjs. The record beside each
// bundle lets the command tell when it is stale.
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { buildRecord } from './build-record';
import { bundle, writeWhole } from './bundle';

const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8')) as {
  dependencies: object;
};
const named = process.argv.slice(2);

const rootsIn = (folder: string): string[] =>
  existsSync(folder) ? readdirSync(folder).map((name) => `apps/${name}`) : [];
const isApp = (root: string): boolean => existsSync(`${root}/src/main.ts`);

async function buildApp(root: string): Promise<void> {
  // The command is a bundle of its own, so that its small starter can keep its compiled code.
  const entries = root === 'apps/cli' ? ['command', 'main'] : ['main'];
  const built = await Promise.all(
    entries.map((name) =>
      bundle(`${root}/src/${name}.ts`, `dist/${root}/${name}.cjs`, Object.keys(dependencies)),
    ),
  );
  const files = new Map(built.flatMap((each) => [...each]));
  writeWhole(`dist/${root}/build.json`, Buffer.from(JSON.stringify(buildRecord(files))));
}

// The package is built this way, and must not ship the bundle of an app that was deleted.
for (const root of named.length ? [] : rootsIn('dist/apps')) {
  if (!isApp(root)) rmSync(`dist/${root}`, { recursive: true, force: true });
}

for (const root of named.length ? named : rootsIn('apps').filter(isApp)) {
  buildApp(root).catch((error: Error) => {
    // esbuild has printed its own errors.
    if (!('errors' in error)) console.error(error.message);
    process.exitCode = 1;
  });
}
