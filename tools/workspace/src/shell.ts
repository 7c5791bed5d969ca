import { execFile } from 'node:child_process';
import { scratch, workspaceRoot } from '@headrace/test-support';

/**
 * Starts what npx would, without the second or two that npx takes to find it. Outside a workspace,
 * `headrace` is this one's. `command npx` is the real one.
 */
const NPX = `npx() {
  local root; root=$(git rev-parse --show-toplevel 2>/dev/null) || true
  [ -e "$root/nx.json" ] || root=$TEST_WORKSPACE
  if [ "$1" = headrace ]; then node "$root/dist/apps/cli/main.cjs" "\${@:2}"
  else PATH="$root/node_modules/.bin:$PATH" "$@"; fi
}
`;

/** tsx caches by path, and reads its whole cache at each start, so a copy's entries must go with it. */
const temporaryFolders = new Map<string, string>();

/** Runs a Bash script, and gives its output. A failure throws with that output. */
export function shell(
  cwd: string,
  script: string,
  variables: Record<string, string> = {},
): Promise<string> {
  // Nx, npm and Vitest leave variables that would point back at this workspace and this task.
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(NX_|VITEST|npm_(package|lifecycle|config_local))/.test(name),
  );
  if (!temporaryFolders.has(cwd)) temporaryFolders.set(cwd, scratch());
  const env = {
    ...Object.fromEntries(inherited),
    TEST_WORKSPACE: workspaceRoot,
    TMPDIR: temporaryFolders.get(cwd),
    // esbuild then spends less on collecting garbage.
    GOGC: '400',
    GIT_AUTHOR_NAME: 'Test',
    GIT_AUTHOR_EMAIL: 'test@example.com',
    GIT_COMMITTER_NAME: 'Test',
    GIT_COMMITTER_EMAIL: 'test@example.com',
    FORCE_COLOR: '0',
    CHECKPOINT_DISABLE: '1',
    TF_CLI_ARGS: '-no-color',
    npm_config_offline: 'true',
    ...variables,
  };
  return new Promise((resolve, reject) => {
    const args = ['-e', '-o', 'pipefail', '-c', NPX + script];
    execFile('bash', args, { cwd, env, maxBuffer: Infinity }, (error, stdout, stderr) => {
      if (error) reject(new Error(`${script}\nended with ${error.code}:\n${stdout}${stderr}`));
      else resolve(stdout);
    }).stdin?.end();
  });
}
