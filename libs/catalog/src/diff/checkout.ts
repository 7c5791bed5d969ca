// What git has of a table's file. A run asks several times, so the answers are kept.
import { realpathSync } from 'node:fs';
import { isUserError } from '@headrace/base';
import type { Version } from '../model/missed-versions';
import type { Table } from '../model/table';
import { isFolder, slashed } from '../read/disk';
import { Repository } from '../read/git';
import { pathOf, versionsSince } from './earlier-versions';

export interface Checkout {
  commit: string;
  /** Oldest first. None for a file that has never had a `was`. */
  versions: () => Version[];
  /** Which of them another commit has, or -1. */
  indexAt: (commit: string) => number;
}

const repositories = new Map<string, Repository>();
const filesWithWas = new Map<string, Set<string>>();
const checkouts = new WeakMap<Table, Checkout | undefined>();

function kept<T>(known: Map<string, T>, key: string, work: () => T): T {
  if (!known.has(key)) known.set(key, work());
  return known.get(key)!;
}

function unlessGitFails<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    // Without git, the file alone is judged.
    if (!isUserError(error)) throw error;
    return undefined;
  }
}

function openCheckout({ id }: Table, folder: string): Checkout | undefined {
  const repository = kept(repositories, folder, () => new Repository(folder));
  const commit = repository.head();
  if (!commit) return undefined;
  const path = pathOf(folder, id);
  const read = (): Version[] => {
    const paths = kept(filesWithWas, `${commit} ${folder}`, () =>
      repository.pathsEverHolding('"was"', slashed(realpathSync(folder))),
    );
    return paths.has(path) ? versionsSince(repository, undefined, path, id) : [];
  };
  let known: Version[] | undefined;
  const versions = (): Version[] => (known ??= unlessGitFails(read) ?? []);
  const indexAt = (other: string): number => {
    const change = repository.lastChange(other, path);
    return versions().findIndex((version) => version.commit === change);
  };
  return { commit, versions, indexAt };
}

/** Undefined outside git, and before its first commit. */
export function checkoutOf(table: Table, folder: string | undefined): Checkout | undefined {
  if (!folder || !isFolder(folder)) return undefined;
  if (!checkouts.has(table))
    checkouts.set(
      table,
      unlessGitFails(() => openCheckout(table, folder)),
    );
  return checkouts.get(table);
}
