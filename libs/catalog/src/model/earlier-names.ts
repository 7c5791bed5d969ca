import { isDeepStrictEqual } from 'node:util';
import { listOf, quote, UserError } from '@headrace/base';
import { carriedColumns, storedColumns } from './carried';
import { compact } from './compact';
import { swapLabels, swapsOf } from './swaps';
import type { Field, Table, Was } from './table';

/** What `to` has to say of `from`. */
export const wasOf = (from: Field, to: Field): Was =>
  compact({
    name: from.name === to.name ? undefined : from.name,
    type: from.type === to.type ? undefined : from.type,
  });

/** As it is written in a file. */
export function wasAsJson(was: readonly Was[]): string {
  const entries = was.map(
    (entry) =>
      `{ ${Object.entries(entry)
        .map(([key, value]) => `"${key}": ${JSON.stringify(value)}`)
        .join(', ')} }`,
  );
  return `"was": ${entries.length === 1 ? entries[0] : `[${entries.join(', ')}]`}`;
}

/** For each column of the last version, the declared changes that led to it, newest first. */
function lineages(versions: readonly Table[]): Map<Field, Was[]> {
  let known = new Map<Field, Was[]>();
  versions.slice(1).forEach((version, index) => {
    const stored = versions[index]!;
    const steps = new Map(
      carriedColumns(stored, version).map(({ from, to }) => [from, [wasOf(from, to)]]),
    );
    known = new Map(
      [...storedColumns(stored, version)].map(([to, from]) => [
        to,
        [...(steps.get(from) ?? []), ...(known.get(from) ?? [])],
      ]),
    );
  });
  return known;
}

/**
 * `table`, with every name and type in `was` that its earlier versions declared. So a table that
 * missed some versions can still follow.
 * @param earlier The versions of its file, from the oldest that may be stored.
 */
export function withEarlierNames(table: Table, earlier: readonly Table[]): Table {
  const known = lineages([...earlier, table]);
  const fields = table.fields.map((field) => {
    const { was: own = [] } = field;
    const lineage = known.get(field) ?? [];
    const isStated = (entry: Was): boolean =>
      Object.entries(entry).every(([key, value]) =>
        own.some((stated) => stated[key as keyof Was] === value),
      );
    if (lineage.every(isStated)) return field;
    const was = [...lineage, ...own].filter(
      (entry, index, all) => all.findIndex((other) => isDeepStrictEqual(other, entry)) === index,
    );
    return { ...field, was };
  });
  // Only a swap in the file gets a label, and without one a second attempt would swap back.
  const hidden = swapsOf({ fields }).find(({ label }) => !(label in swapLabels(table)));
  if (!hidden) return { ...table, fields };
  const lines = hidden.columns.map(({ name, was }) => `${quote(name)} ${wasAsJson(was!)}`);
  throw new UserError(
    `Over several versions of ${table.id}, the columns ${listOf(hidden.columns.map(({ name }) => quote(name)))} took each other’s names, and the table may have missed that. In its file, give ${listOf(lines)}.`,
  );
}
