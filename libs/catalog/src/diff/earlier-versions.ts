// What git knows of a table file, for a stored table that is several versions behind it.
import { realpathSync } from 'node:fs';
import { isIncomplete } from '../model/findings';
import { type Version, withEarlierNames } from '../model/missed-versions';
import type { Field, Table } from '../model/table';
import { parseTableName, tablePath } from '../model/table-name';
import { committedVersions } from '../read/committed-files';
import { slashed } from '../read/disk';
import type { ListedFile } from '../read/file-kinds';
import { Repository } from '../read/git';
import { JsonFile } from '../read/json-file';
import { readTable } from '../read/read-table';
import { standingApprovals } from './approvals-since';

function tableIn(listed: ListedFile | undefined, id: string): Table | undefined {
  const file = listed && new JsonFile(listed);
  const table = file && readTable(id, file)?.table;
  return table && !isIncomplete(file.findings) ? table : undefined;
}

const outlineOf = ({ name, type, was }: Field): string => JSON.stringify([name, type, was]);

/** All of a table that says where values go. */
export const outline = ({ fields }: Table): string => fields.map(outlineOf).sort().join();

/** `onto`, with the changes to columns that lead from `parent` to `version`, as a rebase makes them. */
function replayed(parent: Table, version: Table, onto: Table): Table {
  if (outline(parent) === outline(onto)) return version;
  const beyond = (table: Table, other: Table): Field[] => {
    const known = new Set(other.fields.map(outlineOf));
    return table.fields.filter((field) => !known.has(outlineOf(field)));
  };
  const come = beyond(version, parent);
  const changed = new Set([...come, ...beyond(parent, version)].map(({ name }) => name));
  return { ...version, fields: [...onto.fields.filter(({ name }) => !changed.has(name)), ...come] };
}

/** The readable versions of a file in `base` and in each commit since, or in all, oldest first. */
export function versionsSince(
  repository: Repository,
  base: string | undefined,
  path: string,
  id: string,
): Version[] {
  const history = repository.history(base, path);
  const commits = [base, ...history.flatMap(({ commit, asideOf }) => [commit, asideOf])].filter(
    (commit) => commit !== undefined,
  );
  const files = new Map(
    committedVersions(repository, commits, path).map((file, at) => [commits[at], file]),
  );
  const read = (commit?: string): Table | undefined => tableIn(files.get(commit), id);
  const first = read(base);
  const versions: Version[] = first ? [{ ...first, commit: base }] : [];
  for (const { commit, asideOf } of history) {
    const [version, last] = [read(commit), versions.at(-1)];
    if (!version) continue;
    const parent = read(asideOf);
    versions.push({ ...(parent && last ? replayed(parent, version, last) : version), commit });
  }
  return versions;
}

export const pathOf = (catalogFolder: string, id: string): string =>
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
  const approvals = standingApprovals(ref, catalogFolder);
  return tables.map((table) => {
    const path = pathOf(catalogFolder, table.id);
    if (!touched.has(path)) return table;
    return withEarlierNames(table, versionsSince(repository, base, path, table.id), approvals);
  });
}
