import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { listOf, UsageError, UserError } from '@headrace/base';
import { markCatalogs } from '../read/catalog-roots';
import { committedFiles } from '../read/committed-files';
import { displayPath, isFolder, listFiles, nearestCatalog, slashed } from '../read/disk';
import { identify, type ListedFile } from '../read/file-kinds';
import { Repository } from '../read/git';
import { compareFiles } from './compare-files';
import type { FileChange } from './compare-items';
import type { Comparison } from './comparison';
import { versionsSince } from './earlier-versions';
import type { Scope } from './edited-catalogs';
import { nameTables, type Side } from './table-names';
import { unsearchedSchemas } from './unsearched-files';

/** The end of `"view"` or `"materializedView"`, in UTF-16 too. */
const VIEW_KEY = [...'iew"'].join('[^a-z]?');

/** Git names a path without links in its folders. This one may have been deleted. */
function realPath(path: string): string {
  const full = resolve(path);
  return isFolder(full) ? realpathSync(full) : join(realPath(dirname(full)), basename(full));
}

const nearestFolder = (path: string): string =>
  isFolder(path) ? path : nearestFolder(dirname(path));

const foldersAbove = (path: string): string[] =>
  dirname(path) === path ? [] : [dirname(path), ...foldersAbove(dirname(path))];

/**
 * Compares the working tree with the merge base of `ref`.
 * @param paths Left empty, the whole catalog.
 * @param catalog Left out, the nearest `schemas` folder.
 */
export function compareWithBase(
  ref: string,
  paths: readonly string[],
  catalog = nearestCatalog('.'),
): Comparison {
  const repository = new Repository(nearestFolder(realPath(paths[0] ?? catalog ?? '.')));
  const base = repository.mergeBase(ref);
  const isInside = (path: string): boolean => `${path}/`.startsWith(`${repository.root}/`);
  // A change that deletes the whole catalog leaves none to find.
  const root = slashed(realPath(catalog ?? join(repository.root, 'schemas')));

  const [before, after]: [Side, Side] = [new Map(), new Map()];
  const inRepository = ({ fullPath }: ListedFile): string =>
    fullPath.slice(repository.root.length + 1);
  const add = (path: string, isContext = false): number => {
    const newFiles = existsSync(path) ? listFiles(path) : [];
    const oldFiles = committedFiles(repository, base, path, { onDisk: newFiles });
    if (path === root && oldFiles.length === 0) {
      const movedFrom = repository
        .catalogsIn(base)
        .find((folder) => !existsSync(`${folder}/tables`));
      if (movedFrom)
        oldFiles.push(
          ...committedFiles(repository, base, movedFrom, { seenAs: root, onDisk: newFiles }),
        );
    }
    // The path that a file was found under must tell apart those of two PATHs. One that is
    // only context was not named, so it may be passed over.
    const named = (file: ListedFile): ListedFile =>
      (paths.length > 1 && file.foundAs) || isContext
        ? { ...file, foundAs: inRepository(file) }
        : file;
    for (const file of oldFiles) before.set(inRepository(file), named(file));
    for (const file of newFiles) after.set(inRepository(file), named(file));
    return oldFiles.length + newFiles.length;
  };
  const searched = paths.length ? paths.map((each) => slashed(realPath(each))) : [root];
  const changed = repository.changedSince(base);
  const unsearched = unsearchedSchemas(repository, base, changed, searched);
  for (const path of unsearched) add(path, true);
  for (const path of searched) {
    if (!isInside(path))
      throw new UsageError(`${displayPath(path)} is outside the repository ${repository.root}.`);
    if (add(path) > 0 || unsearched.some((file) => file.startsWith(`${path}/`))) continue;
    throw new UserError(
      `${displayPath(path)} holds no JSON file, now or in the base. Name the schema files or their folder.`,
    );
  }

  // Even when only some files are compared, the approvals count, and so do a dataset's tables.
  const identities = [...before.values(), ...after.values()].map(identify);
  const context = [
    ...[root, ...identities.flatMap((identity) => identity.root ?? [])].map(
      (each) => `${each}/approvals.json`,
    ),
    ...searched
      .flatMap(foldersAbove)
      .map((folder) => `${folder}/approvals.json`)
      .filter(existsSync),
    ...identities.flatMap(({ kind, root, name }) =>
      kind === 'dataset' && paths.length ? [`${root}/tables/${name}`, `${root}/views/${name}`] : [],
    ),
  ];
  for (const path of new Set(context)) if (isInside(path)) add(path, true);
  markCatalogs([...before.values(), ...after.values()], root);
  nameTables([before, after], () => repository.allPaths(base));
  // As `headrace init` leaves it.
  const isEmptyCatalog = paths.length === 0 && identities.every(({ kind }) => kind === 'approvals');
  const where = isEmptyCatalog
    ? undefined
    : `${listOf(searched.map(displayPath), 'or')}, now or in the base`;
  let touched: Set<string> | undefined;
  const isTouched = (path: string): boolean =>
    isInside(root) && (touched ??= repository.pathsChanging(base, root)).has(path);
  const scope: Scope = {
    pathOf: (key) => `${repository.root}/${key}`,
    searched,
    others: () =>
      new Map(changed.map((path) => [path, () => committedFiles(repository, base, path)[0]])),
    mayHoldViews: (folder) => repository.filesMatching(VIEW_KEY, folder).flatMap(listFiles),
  };
  return compareFiles(before, after, where, scope, ({ fullPath }, id) =>
    isTouched(fullPath) ? versionsSince(repository, base, fullPath, id) : [],
  );
}

/** The changes since the merge base of `ref`. It analyses no SQL, so a view that they reach blocks. */
export const diffWithBase = (
  ref: string,
  paths: readonly string[],
  catalog?: string,
): FileChange[] => compareWithBase(ref, paths, catalog).conclude();
