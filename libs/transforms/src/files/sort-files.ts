import { count, printable, UserError } from '@headrace/base';
import type { TakenFile } from '@headrace/io';

/** A table that takes an input's rows, and the files that it has already. */
export interface Taker {
  table: string;
  taken: readonly TakenFile[];
}

/** A file whose content has come before. */
export interface Repeat {
  file: string;
  /** The name under which it first came. */
  as: string;
  /** Undefined if that was in this very run. */
  table?: string;
}

/** Tells the files that are new from those that are not. Of equal new ones, the first by name counts. */
export function sortFiles<File extends TakenFile>(
  files: readonly File[],
  takers: readonly Taker[],
  mustAgree: boolean,
): { fresh: File[]; repeats: Repeat[] } {
  const known = takers.map(({ table, taken }) => ({
    table,
    names: new Map(taken.toReversed().map(({ digest, name }) => [digest, name])),
  }));
  const [fresh, repeats] = [new Map<string, File>(), [] as Repeat[]];
  for (const file of files.toSorted((a, b) => (a.name < b.name ? -1 : 1))) {
    const holder = known.find(({ names }) => names.has(file.digest));
    const lacker = known.find(({ names }) => !names.has(file.digest));
    if (holder && lacker && mustAgree) {
      throw new UserError(
        `${holder.table} has taken ${printable(file.name)}, but ${lacker.table} has not, so it can be neither skipped nor loaded. Load the tables again from all their files, with --write replace.`,
      );
    }
    const as = holder?.names.get(file.digest) ?? fresh.get(file.digest)?.name;
    if (as === undefined) fresh.set(file.digest, file);
    else repeats.push({ file: file.name, as, table: holder?.table });
  }
  return { fresh: [...fresh.values()], repeats };
}

export function repeatWarning([first, ...others]: readonly Repeat[]): string[] {
  if (!first) return [];
  const { file, as, table } = first;
  const fact = table
    ? `${table} has taken the content of ${file} before${as === file ? '' : `, as ${as}`}`
    : `${file} has the same content as ${as}`;
  const more = others.length ? ` The same goes for ${count(others.length, 'other file')}.` : '';
  return [
    `${fact}, so appending it repeats its rows.${more} To skip such files, pass --new-files-only.`,
  ];
}
