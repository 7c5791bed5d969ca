// What git has of a table's file. A run asks several times, so the answers are kept.
import { realpathSync } from 'node:fs';
import { remembering, unlessUserError } from '@headrace/base';
import type { Version } from '../model/missed-versions';
import type { Table } from '../model/table';
import { isFolder, slashed } from '../read/disk';
import { Repository } from '../read/git';
import { headReader, mayBeInRepository } from '../read/git-head';
import { pathOf, versionsSince } from './earlier-versions';

export interface Checkout {
  commit: string;
  /** Oldest first. None for a file that has never had a `was`. */
  versions: () => Version[];
  /** Which of them another commit has, or -1. */
  indexAt: (commit: string) => number;
}

const repositoryAt = remembering((folder: string) => {
  const repository = new Repository(folder);
  const filesWithWas = remembering((commit: string) =>
    repository.pathsEverHolding('"was"', commit, slashed(realpathSync(folder))),
  );
  return { repository, head: headReader(repository), filesWithWas };
});
const checkouts = new WeakMap<Table, Checkout | undefined>();

function openCheckout({ id }: Table, folder: string): Checkout | undefined {
  if (!mayBeInRepository(folder)) return undefined;
  const { repository, head, filesWithWas } = repositoryAt(folder);
  const commit = head();
  if (!commit) return undefined;
  const path = pathOf(folder, id);
  const read = (): Version[] =>
    filesWithWas(commit).has(path) ? versionsSince(repository, undefined, path, id) : [];
  let known: Version[] | undefined;
  const versions = (): Version[] => (known ??= unlessUserError(read) ?? []);
  const indexAt = (other: string): number => {
    const change = repository.lastChange(other, path);
    return versions().findIndex((version) => version.commit === change);
  };
  return { commit, versions, indexAt };
}

/** Undefined without git, and before its first commit. The file alone is then judged. */
export function checkoutOf(table: Table, folder: string | undefined): Checkout | undefined {
  if (!folder || !isFolder(folder)) return undefined;
  if (!checkouts.has(table))
    checkouts.set(
      table,
      unlessUserError(() => openCheckout(table, folder)),
    );
  return checkouts.get(table);
}
