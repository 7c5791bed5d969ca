// Names alone tell whether a rename is done, except where columns trade names among themselves.
import { shortHash } from './environment';
import type { Field, Table } from './table';

const LABEL_PREFIX = 'headrace-swap-';

export const nameKey = ({ name }: { name: string }): string => name.toLowerCase();

/** The names that a column has had, newest first and in lower case, without the one that it has. */
export const earlierNames = (field: Field): string[] =>
  [...new Set(field.was?.flatMap(({ name }) => name?.toLowerCase() ?? []))].filter(
    (name) => name !== nameKey(field),
  );

/** Columns that take each other's names, and the label of a table in which they have done so. */
export interface Swap {
  columns: Field[];
  label: string;
}

function labelOf(columns: readonly Field[]): string {
  const names = columns.map(nameKey);
  const moves = columns.flatMap((column) =>
    earlierNames(column)
      .filter((name) => names.includes(name))
      .map((name) => JSON.stringify([name, nameKey(column)])),
  );
  return LABEL_PREFIX + shortHash(moves.sort().join());
}

export function swapsOf({ fields }: Pick<Table, 'fields'>): Swap[] {
  const renamed = new Map(fields.filter(({ was }) => was).map((field) => [nameKey(field), field]));
  const sources = (field: Field): Field[] =>
    earlierNames(field).flatMap((name) => renamed.get(name) ?? []);
  const reach = new Map<Field, Set<Field>>();
  for (const field of renamed.values()) {
    const reached = new Set(sources(field));
    for (const next of reached) sources(next).forEach((source) => reached.add(source));
    if (reached.has(field)) reach.set(field, reached);
  }
  const swaps: Swap[] = [];
  for (const [field, reached] of reach) {
    const columns = [...reach.keys()].filter(
      (other) => reached.has(other) && reach.get(other)?.has(field),
    );
    columns.forEach((column) => reach.delete(column));
    swaps.push({ columns, label: labelOf(columns) });
  }
  return swaps;
}

/** The labels that mark a table as having made the swaps that its file declares. */
export const swapLabels = (table: Pick<Table, 'fields'>): Record<string, string> =>
  Object.fromEntries(swapsOf(table).map(({ label }) => [label, 'done']));

export const isSwapLabel = (key: string): boolean => key.startsWith(LABEL_PREFIX);

/** The swaps of `wanted` that `stored` has yet to make. */
export function pendingSwaps(stored: Table, wanted: Table): Swap[] {
  const made = { ...stored.labels, ...swapLabels(stored) };
  return swapsOf(wanted).filter(({ label }) => !(label in made));
}
