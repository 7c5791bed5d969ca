// A search leaves out hidden files and SQL, but Terraform reads columns from wherever it is told to.
import { existsSync } from 'node:fs';
import { committedFiles } from '../read/committed-files';
import { isFolder, isPassedOver, listFiles } from '../read/disk';
import { identify, type ListedFile, mayBeSchema } from '../read/file-kinds';
import { findTables } from '../read/find-tables';
import type { Repository } from '../read/git';
import { JsonText } from '../read/json-text';

const TOOL_FOLDER = /^(\.git|\.terraform|\.terragrunt-cache|node_modules)$/;

function isUnsearched(below: string): boolean {
  const steps = below.split('/');
  if (steps.some((step) => TOOL_FOLDER.test(step))) return false;
  return /\.sqlx?$/i.test(below) || (steps.some(isPassedOver) && mayBeSchema(below));
}

// A hidden file among a catalog's tables is an editor's, not a table.
const holdsColumns = (file: ListedFile): boolean =>
  identify(file).root === undefined && findTables(new JsonText(file).value).length > 0;

/** The changed files below `folders` that a search leaves out, but that hold columns or did in `base`. */
export function unsearchedSchemas(
  repository: Repository,
  base: string,
  changed: readonly string[],
  folders: readonly string[],
): string[] {
  return changed.filter((path) => {
    const isLeftOut = (folder: string): boolean =>
      path.startsWith(`${folder}/`) && isUnsearched(path.slice(folder.length + 1));
    if (!folders.some(isLeftOut) || isFolder(path)) return false;
    return [
      ...(existsSync(path) ? listFiles(path) : []),
      ...committedFiles(repository, base, path),
    ].some(holdsColumns);
  });
}
