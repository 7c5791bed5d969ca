// What git knows of a table file, for a stored table that is several versions behind it.
import { realpathSync } from 'node:fs';
import { isUserError } from '@headrace/base';
import { withEarlierNames } from '../model/earlier-names';
import { isIncomplete } from '../model/findings';
import type { Table } from '../model/table';
import { parseTableName, tablePath } from '../model/table-name';
import { isFolder, slashed } from '../read/disk';
import { Repository } from '../read/git';
import { JsonFile } from '../read/json-file';
import { readTable } from '../read/read-table';

/** How far back a local table is looked for. */
const MOST_VERSIONS = 50;

function versionIn(repository: Repository, commit: string, path: string, id: string): Table[] {
  return repository.listFiles(commit, path).flatMap((listed) => {
    const file = new JsonFile(listed);
    const table = readTable(id, file)?.table;
    return table && !isIncomplete(file.findings) ? table : [];
  });
}

/** The readable versions of a file in `base` and in each commit since, oldest first. */
export function versionsSince(
  repository: Repository,
  base: string,
  path: string,
  id: string,
): Table[] {
  return [base, ...repository.commitsChanging(base, path)].flatMap((commit) =>
    versionIn(repository, commit, path, id),
  );
}

const pathOf = (catalogFolder: string, id: string): string =>
  `${slashed(realpathSync(catalogFolder))}/${tablePath(parseTableName(id))}`;

/** The tables, each with the earlier names and types that any commit after `ref` declared. */
export function withNamesSince(
  ref: string,
  catalogFolder: string,
  tables: readonly Table[],
): Table[] {
  const repository = new Repository(catalogFolder);
  const base = repository.mergeBase(ref);
  const touched = repository.pathsChanging(base, slashed(realpathSync(catalogFolder)));
  return tables.map((table) => {
    const path = pathOf(catalogFolder, table.id);
    if (!touched.has(path)) return table;
    return withEarlierNames(table, versionsSince(repository, base, path, table.id));
  });
}

const outline = ({ fields }: Table): string =>
  JSON.stringify(fields.map(({ name, type, was }) => [name, type, was]));

/** The versions of `table`'s file from the one that `stored` was made from, if git has that. */
export function versionsAfter(stored: Table, table: Table, catalogFolder: string): Table[] {
  if (outline(stored) === outline(table) || !isFolder(catalogFolder)) return [];
  const versions: Table[] = [];
  try {
    const [repository, path] = [new Repository(catalogFolder), pathOf(catalogFolder, table.id)];
    for (const commit of repository.latestCommits(path, MOST_VERSIONS)) {
      versions.unshift(...versionIn(repository, commit, path, table.id));
      if (versions[0] && outline(versions[0]) === outline(stored)) break;
    }
  } catch (error) {
    // Without git, the file alone is judged.
    if (!isUserError(error)) throw error;
  }
  const isFound = versions[0] && outline(versions[0]) === outline(stored);
  return isFound ? versions : [];
}
