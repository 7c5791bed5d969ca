import { spawnSync } from 'node:child_process';

/** Git's output, or undefined when it says no. */
export function askGit(cwd: string, ...args: string[]): string | undefined {
  const { status, stdout } = spawnSync('git', args, { cwd, encoding: 'utf8' });
  return status === 0 ? stdout.trim() : undefined;
}

export const isAncestor = (cwd: string, ancestor: string, of: string): boolean =>
  askGit(cwd, 'merge-base', '--is-ancestor', '--end-of-options', ancestor, of) !== undefined;
