import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { explainFileError, isPlainFile, readTextFile, UserError } from '@headrace/base';
import { isJsonName, isLooseSql, isSqlName, type ListedFile, mayBeSchema } from './file-kinds';
import { MAX_FILE_MB, type SourceFile } from './json-text';

export function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

/** A path as the user would type it: relative when it lies below the working folder. */
export function displayPath(path: string): string {
  const below = relative('.', path);
  const isOutside = below === '..' || below.startsWith(`..${sep}`) || isAbsolute(below);
  return (isOutside ? resolve(path) : below || '.').replaceAll(sep, '/');
}

export function diskFile(path: string): SourceFile {
  const shown = displayPath(path);
  return { path: shown, read: () => readTextFile(shown, MAX_FILE_MB) };
}

/** Whether a file or folder is passed over when a folder is searched. */
export const isPassedOver = (name: string): boolean =>
  name.startsWith('.') || name === 'node_modules';

/** The files that may be schemas below `folder`, as sorted relative paths with forward slashes. */
function filesIn(folder: string, ancestors: string[] = []): string[] {
  try {
    const real = realpathSync(folder);
    if (ancestors.includes(real)) return [];
    return readdirSync(folder, { withFileTypes: true })
      .filter(({ name }) => !isPassedOver(name))
      .sort((a, b) => (a.name < b.name ? -1 : 1))
      .flatMap((entry) => {
        const { name } = entry;
        if (entry.isFile()) return mayBeSchema(name) ? [name] : [];
        const path = join(folder, name);
        if (isFolder(path))
          return filesIn(path, [...ancestors, real]).map((file) => `${name}/${file}`);
        return isJsonName(name) || (mayBeSchema(name) && isPlainFile(path)) ? [name] : [];
      });
  } catch (error) {
    throw explainFileError(error, 'read', folder);
  }
}

/** The JSON files among them without their extension, and none where there is no such folder. */
export const namesIn = (folder: string): string[] =>
  isFolder(folder)
    ? filesIn(folder)
        .filter(isJsonName)
        .map((file) => file.slice(0, -'.json'.length))
    : [];

/** The views of the catalog at `root` that have files of their own, as `dataset.view`. */
export function viewsIn(root: string, dataset?: string): string[] {
  const below = dataset === undefined ? '' : `${dataset}/`;
  const folder = `${root}/views/${below}`;
  return (isFolder(folder) ? filesIn(folder) : [])
    .map((file) => below + file)
    .filter((file) => isSqlName(file) && file.split('/').length === 2)
    .map((file) => file.slice(0, -'.sql'.length).replace('/', '.'));
}

/** An absolute path with forward slashes. */
export const slashed = (path: string): string => resolve(path).replaceAll(sep, '/');

/** Whether a file was found in a folder, and is SQL outside any folder of views. */
export const isFoundSql = ({ foundAs, fullPath }: ListedFile): boolean =>
  foundAs !== undefined && isLooseSql(fullPath);

/** The file at `path`, or those below it that may be schemas or views. */
export const listFiles = (path: string): ListedFile[] =>
  listWithSql(path).filter((file) => !isFoundSql(file));

/** Likewise, with all other SQL too. */
export function listWithSql(path: string): ListedFile[] {
  if (!existsSync(path)) throw new UserError(`There is no file or folder ${path}. Check the path.`);
  const listed = (file: string, foundAs?: string): ListedFile => ({
    ...diskFile(file),
    fullPath: slashed(file),
    foundAs,
  });
  return isFolder(path)
    ? filesIn(path).map((name) => listed(join(path, name), name))
    : [listed(path)];
}

/** The `schemas` folder in `start` or the nearest folder above it. */
export function nearestCatalog(start: string): string | undefined {
  for (let folder = resolve(start); ; folder = dirname(folder)) {
    if (isFolder(join(folder, 'schemas'))) return join(folder, 'schemas');
    if (folder === dirname(folder)) return undefined;
  }
}
