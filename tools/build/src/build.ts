// Bundles the named apps, or all of them, into dist/apps/<name>/main.cjs.
import { readdirSync, readFileSync } from 'node:fs';
import { bundle } from './bundle';

const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8')) as {
  dependencies: object;
};
const named = process.argv.slice(2);

for (const root of named.length ? named : readdirSync('apps').map((name) => `apps/${name}`)) {
  // esbuild has printed what went wrong.
  bundle(root, `dist/${root}/main.cjs`, Object.keys(dependencies)).catch(
    () => (process.exitCode = 1),
  );
}
