// The files of a commit, listed as `disk.ts` lists those of a folder.
import { posix } from 'node:path';
import { decodeText, UserError } from '@headrace/base';
import { holdsBlob } from './blob-id';
import { displayPath, isPassedOver } from './disk';
import { isJsonName, isLooseSql, type ListedFile, mayBeSchema } from './file-kinds';
import type { Repository, TreeEntry } from './git';
import { type GitObject, readObjects } from './git-objects';
import { MAX_FILE_MB } from './json-text';

type Found = [entry: TreeEntry, below: string];

/** Each file, and its path below `fullPath`. Links to folders are followed, as on disk. */
function filesBelow(
  repository: Repository,
  commit: string,
  fullPath: string,
  visited: string[] = [],
): Found[] {
  const { root } = repository;
  if (visited.includes(fullPath) || !`${fullPath}/`.startsWith(`${root}/`)) return [];
  return repository.entries(commit, fullPath).flatMap((entry): Found[] => {
    const { name, id, isLink } = entry;
    const below = `${root}/${name}`.slice(fullPath.length + 1);
    if (/[\r\n]/.test(name) || below.split('/').some(isPassedOver)) return [];
    if (isJsonName(name) || (!below && !isLink)) return [[entry, below]];
    const asFile: Found[] = mayBeSchema(name) ? [[entry, below]] : [];
    if (!isLink) return asFile;
    const link = repository.must(['cat-file', 'blob', id]).toString();
    const target = posix.join(root, posix.dirname(name), link);
    return filesBelow(repository, commit, target, [...visited, fullPath]).flatMap(
      ([file, inner]): Found[] => (inner ? [[file, posix.join(below, inner)]] : asFile),
    );
  });
}

function readerOf(path: string, object: GitObject | undefined): () => string {
  if (!object)
    throw new UserError(
      `The base version of ${path} is not in this clone. Run \`git fetch --refetch\`, or clone without a filter.`,
    );
  return () => {
    if (object.bytes.length > MAX_FILE_MB * 1e6)
      throw new UserError(`${path} is larger than the limit of ${MAX_FILE_MB} MB.`);
    return decodeText(object.bytes, path);
  };
}

interface Options {
  /** The path to report the files under, where their folder has moved since. */
  seenAs?: string;
  /** The files that are there now. One that has not changed is not fetched, and shares its `read`. */
  onDisk?: readonly ListedFile[];
}

/** The files that may be schemas at or below an absolute path, as they were in `commit`. */
export function committedFiles(
  repository: Repository,
  commit: string,
  at: string,
  { seenAs = at, onDisk = [] }: Options = {},
): ListedFile[] {
  const current = new Map(onDisk.map((file) => [file.fullPath, file]));
  const files = filesBelow(repository, commit, at).flatMap(([entry, below]) => {
    const fullPath = below ? `${seenAs}/${below}` : seenAs;
    if (below && isLooseSql(fullPath)) return [];
    const now = current.get(fullPath);
    // The blob of a link is its target's name.
    const read = now && !entry.isLink && holdsBlob(fullPath, entry.id) ? now.read : undefined;
    const path = now?.path ?? displayPath(fullPath);
    return { entry, path, fullPath, foundAs: below || undefined, read };
  });
  const names = files.flatMap(({ entry, read }) => (read ? [] : `${commit}:${entry.name}`));
  const fetched = readObjects(repository, names).reverse();
  return files.map(({ path, fullPath, foundAs, read }) => ({
    path,
    fullPath,
    foundAs,
    read: read ?? readerOf(path, fetched.pop()),
  }));
}

/** One file as each of `commits` has it, if it does. */
export function committedVersions(
  repository: Repository,
  commits: readonly string[],
  fullPath: string,
): (ListedFile | undefined)[] {
  const [path, name] = [displayPath(fullPath), fullPath.slice(repository.root.length + 1)];
  if (fullPath !== `${repository.root}/${name}` || /[\r\n]/.test(name))
    return commits.map(() => undefined);
  const objects = readObjects(
    repository,
    commits.map((commit) => `${commit}:${name}`),
  );
  return objects.map((object, at) =>
    object?.isBlob
      ? { path, fullPath, read: readerOf(path, object) }
      : // Only its tree tells a commit without the file from a clone without its contents.
        committedFiles(repository, commits[at]!, fullPath)[0],
  );
}
