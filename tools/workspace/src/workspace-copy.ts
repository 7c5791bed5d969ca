import { cpSync, existsSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Bundles } from '@headrace/base';
import { git, repository, workspaceRoot } from '@headrace/test-support';

/** The working tree as a new repository with one commit on `main`, sharing the installed packages. */
export function workspaceCopy(): string {
  const listed = git(workspaceRoot, 'ls-files', '-z', '--cached', '--others', '--exclude-standard');
  const files = listed.split('\0').filter((name) => name && existsSync(join(workspaceRoot, name)));
  const cwd = repository(
    Object.fromEntries(files.map((name) => [name, readFileSync(join(workspaceRoot, name))])),
  );
  symlinkSync(join(workspaceRoot, 'node_modules'), join(cwd, 'node_modules'));
  return cwd;
}

/** The same, as it is after `npm start`, but with nothing in Nx's cache. */
export function builtWorkspaceCopy(): string {
  const bundles = new Bundles(workspaceRoot);
  bundles.refresh(bundles.apps());
  const cwd = workspaceCopy();
  cpSync(join(workspaceRoot, 'dist/apps'), join(cwd, 'dist/apps'), { recursive: true });
  return cwd;
}

/** Names real projects and buckets, as a user must before a deploy. */
export function fillInEnvironments(cwd: string): void {
  const path = join(cwd, 'infra/environments.json');
  writeFileSync(path, readFileSync(path, 'utf8').replaceAll('your-', 'acme-'));
}

interface Stack {
  resource: Record<string, Record<string, object>>;
  import?: object[];
  removed?: object[];
}

export const synthesized = (cwd: string, name: string): Stack =>
  JSON.parse(readFileSync(join(cwd, 'infra/cdktf.out/stacks', name, 'cdk.tf.json'), 'utf8'));
