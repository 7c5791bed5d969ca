import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { commit, git, scratch, workspaceRoot } from '@headrace/test-support';

/** Runs a Bash script, and returns its output. A failure throws with that output. */
export function shell(cwd: string, script: string, env: Record<string, string> = {}): string {
  // Nx, npm and Vitest leave variables that would point back at this workspace and this task.
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(NX_|VITEST|npm_(package|lifecycle|config_local))/.test(name),
  );
  const { status, stdout, stderr } = spawnSync('bash', ['-e', '-o', 'pipefail', '-c', script], {
    cwd,
    encoding: 'utf8',
    env: {
      ...Object.fromEntries(inherited),
      FORCE_COLOR: '0',
      CHECKPOINT_DISABLE: '1',
      npm_config_offline: 'true',
      ...env,
    },
    maxBuffer: Infinity,
  });
  if (status !== 0) throw new Error(`${script}\nended with ${status}:\n${stdout}${stderr}`);
  return stdout;
}

/** The working tree as a new repository with one commit on `main`, sharing the installed packages. */
export function workspaceCopy(): string {
  const cwd = scratch();
  const files = git(
    workspaceRoot,
    'ls-files',
    '-z',
    '--cached',
    '--others',
    '--exclude-standard',
  ).split('\0');
  for (const file of files.filter((name) => name && existsSync(join(workspaceRoot, name)))) {
    cpSync(join(workspaceRoot, file), join(cwd, file));
  }
  symlinkSync(join(workspaceRoot, 'node_modules'), join(cwd, 'node_modules'));
  git(cwd, 'init', '--quiet', '--initial-branch', 'main');
  git(cwd, 'config', 'user.name', 'Test');
  git(cwd, 'config', 'user.email', 'test@example.com');
  commit(cwd);
  return cwd;
}
