import { basename, join } from 'node:path';
import { UsageError } from '@headrace/base';
import { isBlocking } from '../model/change';
import { markCatalogs } from '../read/catalog-roots';
import { displayPath, isFolder, listFiles, slashed } from '../read/disk';
import { identify, type ListedFile } from '../read/file-kinds';
import { compareFiles } from './compare-files';
import type { FileChange } from './compare-items';
import type { Comparison } from './comparison';
import { nameTables, type Side } from './table-names';

/** Compares two files, or two folders. */
export function comparePaths(before: string, after: string): Comparison {
  const [oldFiles, newFiles] = [listFiles(before), listFiles(after)];
  if (isFolder(before) !== isFolder(after)) {
    throw new UsageError(
      `Of ${before} and ${after}, one is a folder and one a file. Give two of a kind.`,
    );
  }
  const sideOf = (files: ListedFile[]): Side =>
    new Map(files.map((file) => [file.foundAs ?? basename(file.fullPath), file]));
  // Two files are two versions of the same thing, wherever the old one was saved.
  const renamed = isFolder(before)
    ? oldFiles
    : [{ ...oldFiles[0]!, fullPath: newFiles[0]!.fullPath }];
  const sides = [sideOf(renamed), sideOf(newFiles)] as const;
  markCatalogs([...renamed, ...newFiles]);
  // The old version of a catalog may have been saved under any name.
  for (const [key, file] of sides[0]) file.inCatalog = (sides[1].get(key) ?? file).inCatalog;
  nameTables(sides);
  const comparison = compareFiles(...sides, `${before} or ${after}`, {
    pathOf: (key) => slashed(isFolder(after) ? join(after, key) : after),
    searched: [slashed(after)],
  });
  if (!isFolder(after)) return comparison;
  const root = newFiles.filter((file) => file.inCatalog).map(identify)[0]?.root;
  const isRead = root !== undefined && `${root}/`.startsWith(`${slashed(after)}/`);
  const approvalsFile = displayPath(join(isRead ? root : after, 'approvals.json'));
  return {
    ...comparison,
    conclude: (judge) =>
      comparison
        .conclude(judge)
        .map((change) => (isBlocking(change) ? { ...change, approvalsFile } : change)),
  };
}

/** The changes between two files or folders. It analyses no SQL, so a view that they reach blocks. */
export const diffPaths = (before: string, after: string): FileChange[] =>
  comparePaths(before, after).conclude();
