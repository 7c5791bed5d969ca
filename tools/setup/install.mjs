// Runs `npm ci` when node_modules is missing or was installed from another lock file.
// Plain JavaScript, because it runs before anything is installed.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const packagesOf = (file) => (existsSync(file) ? JSON.parse(readFileSync(file)).packages : {});
const installed = packagesOf('node_modules/.package-lock.json');
const upToDate = Object.entries(packagesOf('package-lock.json')).every(
  ([path, { version, optional }]) => !path || optional || installed[path]?.version === version,
);

if (!upToDate) {
  // npm is a .cmd file on Windows, which needs a shell. Its output goes to stderr.
  const { status } = spawnSync('npm ci --include=dev', { shell: true, stdio: ['ignore', 2, 2] });
  process.exit(status ?? 1);
}
