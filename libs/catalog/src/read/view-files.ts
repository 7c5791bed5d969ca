// A view is one or two files: its query, and beside it any settings.
import { existsSync } from 'node:fs';
import { isObject } from '@headrace/base';
import { diskFile, slashed } from './disk';
import { isSqlName, type ListedFile } from './file-kinds';
import { JsonText } from './json-text';

export interface ViewFiles {
  query?: ListedFile;
  settings?: ListedFile;
}

export const QUERY_EXTENSIONS = ['sql', 'SQL', 'Sql'];

export const withoutExtension = (path: string): string => path.replace(/\.\w+$/, '');

const firstOnDisk = (...paths: string[]): ListedFile | undefined => {
  const path = paths.find(existsSync);
  return path === undefined
    ? undefined
    : { ...diskFile(path), fullPath: slashed(path), inCatalog: true };
};

/** The query of the view whose files are at `stem`. */
export const queryOnDisk = (stem: string): ListedFile | undefined =>
  firstOnDisk(...QUERY_EXTENSIONS.map((extension) => `${stem}.${extension}`));

/** One of a view's files, with the other from the disk. */
export function withPartner(file: ListedFile): ViewFiles {
  const stem = withoutExtension(file.fullPath);
  return isSqlName(file.fullPath)
    ? { query: file, settings: firstOnDisk(`${stem}.json`) }
    : { query: queryOnDisk(stem), settings: file };
}

/** Whether there is a table file at `path` with a `view` or `materializedView`. */
export function holdsView(path: string): boolean {
  const value = existsSync(path) ? new JsonText(diskFile(path)).value : undefined;
  return isObject(value) && Boolean(value['view'] ?? value['materializedView']);
}
