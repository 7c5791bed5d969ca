// A run asks for the current commit once for each table, which is too often to start git.
import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { isPlainFile, literalPattern } from '@headrace/base';
import type { Repository } from './git';

/** False where git would surely find no repository. */
export function mayBeInRepository(folder: string): boolean {
  const isBelowGit = (path: string): boolean =>
    existsSync(join(path, '.git')) || (path !== dirname(path) && isBelowGit(dirname(path)));
  return Boolean(process.env['GIT_DIR']) || isBelowGit(realpathSync(folder));
}

const textOf = (path: string): string => (isPlainFile(path) ? readFileSync(path, 'utf8') : '');

/**
 * Gives the commit that HEAD has at each call, and undefined before the first commit. It reads
 * git's own files, and asks git where they do not say.
 */
export function headReader(repository: Repository): () => string | undefined {
  const [headFile = '', branches = '', packed = ''] = repository
    .must([
      'rev-parse',
      ...['HEAD', 'refs/heads', 'packed-refs'].flatMap((name) => ['--git-path', name]),
    ])
    .toString()
    .split('\n')
    .map((path) => resolve(repository.root, path));
  const tipOf = (branch: string): string | undefined =>
    textOf(join(branches, branch)) ||
    new RegExp(`^\\w+(?= refs/heads/${literalPattern(branch)}$)`, 'm').exec(textOf(packed))?.[0];
  return () => {
    const head = textOf(headFile);
    const branch = /^ref: refs\/heads\/(.+)/.exec(head)?.[1];
    const found = (branch ? tipOf(branch) : head)?.trim() ?? '';
    return /^[\da-f]{40,64}$/.test(found) ? found : repository.head();
  };
}
