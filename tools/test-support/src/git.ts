import { execFileSync } from 'node:child_process';
import { scratch, writeFiles } from './files';

export function git(cwd: string, ...args: string[]): string {
  const identity = [
    '-c',
    'user.name=Test',
    '-c',
    'user.email=test@example.com',
    '-c',
    'commit.gpgsign=false',
  ];
  return execFileSync('git', [...identity, ...args], {
    cwd,
    encoding: 'utf8',
    stdio: 'pipe',
  }).trim();
}

/** Writes files, commits everything, and returns the commit. */
export function commit(cwd: string, files: Record<string, unknown> = {}): string {
  writeFiles(cwd, files);
  git(cwd, 'add', '--all');
  git(cwd, 'commit', '--quiet', '--allow-empty', '--message', 'Change');
  return git(cwd, 'rev-parse', 'HEAD');
}

/** A temporary repository with one commit on `main`. */
export function repository(files: Record<string, unknown>): string {
  const cwd = scratch();
  git(cwd, 'init', '--quiet', '--initial-branch', 'main');
  commit(cwd, files);
  return cwd;
}
