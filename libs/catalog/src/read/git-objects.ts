// The contents of a repository's files. Each function is one run of git, however many they are.
import type { Repository } from './git';

export interface Blob {
  id: string;
  size: number;
}

const lines = (names: readonly string[]): string => names.map((name) => `${name}\n`).join('');

/** The blobs that the clone has, by the names given: ids, or `commit:path`. */
export function findBlobs(repository: Repository, names: readonly string[]): Map<string, Blob> {
  const answers = repository.must(['cat-file', '--batch-check'], lines(names)).toString();
  return new Map(
    answers.split('\n').flatMap((answer, at): [string, Blob][] => {
      const [, id, size] = /^([0-9a-f]+) blob (\d+)$/.exec(answer) ?? [];
      return id ? [[names[at]!, { id, size: Number(size) }]] : [];
    }),
  );
}

export interface GitObject {
  /** Otherwise it is a folder, or the name of a link that leads to no file of its commit. */
  isBlob: boolean;
  bytes: Buffer;
}

/** What each of such names holds, behind any links. Undefined where the clone has nothing. */
export function readObjects(
  repository: Repository,
  names: readonly string[],
): (GitObject | undefined)[] {
  if (names.length === 0) return [];
  const output = repository.must(['cat-file', '--batch', '--follow-symlinks'], lines(names));
  let offset = 0;
  return names.map(() => {
    const start = output.indexOf('\n', offset) + 1;
    const [, type, size] = /(\w+) (\d+)\n$/.exec(output.toString('utf8', offset, start)) ?? [];
    offset = size ? start + Number(size) + 1 : start;
    return size
      ? { isBlob: type === 'blob', bytes: output.subarray(start, offset - 1) }
      : undefined;
  });
}
