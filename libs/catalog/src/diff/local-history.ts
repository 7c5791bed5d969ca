// Where a local table stands in the history of its file. Columns alone cannot tell, because a table
// has the same ones before a swap and after it. So the swaps are counted.
import { UserError } from '@headrace/base';
import { lineageOf } from '../model/lineage';
import type { Version } from '../model/missed-versions';
import { swapLabels } from '../model/swaps';
import type { Table } from '../model/table';
import { type Checkout, checkoutOf } from './checkout';
import { outline } from './earlier-versions';

/** What a local table remembers of the checkout that it was made from. */
export interface Standing {
  commit: string;
  /** The label of each swap in the file's history, once for each time that it was declared. */
  swaps: string[];
  /** Each renamed column, and its first name. */
  firstNames: [string, string][];
}

interface Stored {
  table: Table;
  standing?: Standing;
}

const labelsOf = (table?: Table): string[] => (table ? Object.keys(swapLabels(table)) : []);

const swapsIn = (versions: readonly Table[]): string[] =>
  versions.flatMap((version, at) => without(labelsOf(version), labelsOf(versions[at - 1])));

/** Each of `others` takes away one copy. */
function without(labels: readonly string[], others: readonly string[]): string[] {
  const left = [...labels];
  for (const other of others) if (left.includes(other)) left.splice(left.indexOf(other), 1);
  return left;
}

const firstNamesIn = (versions: readonly Table[]): [string, string][] =>
  [...lineageOf(versions).changes].flatMap(([{ name }, changes]): [string, string][] => {
    const first = changes.findLast((change) => change.name)?.name;
    return first ? [[name, first]] : [];
  });

/** The same columns, but a row of renames in one history has put their values in other places. */
function isShuffled({ table: stored, standing }: Stored, versions: readonly Table[]): boolean {
  if (!standing || outline(stored) !== outline(versions.at(-1)!)) return false;
  const [was = [], is = []] = [standing.firstNames, firstNamesIn(versions)].map((pairs) => {
    const first = new Map(pairs);
    return stored.fields.map(({ name }) => first.get(name) ?? name);
  });
  return was.some((name, at) => name !== is[at] && is.includes(name) && was.includes(is[at]!));
}

const isCurrent = (stored: Stored, table: Table, { commit }: Checkout): boolean =>
  stored.standing?.commit === commit && outline(stored.table) === outline(table);

/** What to remember of a table that now matches its file. */
export function standingOf(
  stored: Stored | undefined,
  table: Table,
  catalogFolder?: string,
): Standing | undefined {
  const checkout = checkoutOf(table, catalogFolder);
  if (!checkout)
    return stored && outline(stored.table) === outline(table) ? stored.standing : undefined;
  if (stored && isCurrent(stored, table, checkout)) return stored.standing;
  const versions = [...checkout.versions(), table];
  return { commit: checkout.commit, swaps: swapsIn(versions), firstNames: firstNamesIn(versions) };
}

/**
 * The stored table with the labels of the swaps that it must not make again, and the versions of its
 * file from the one that it was made from, if git has that. Fails if the two differ by a swap that
 * the file does not show.
 */
export function placeInHistory(
  stored: Stored,
  table: Table,
  catalogFolder?: string,
): { before: Table; versions: Version[] } {
  const checkout = checkoutOf(table, catalogFolder);
  if (!checkout || isCurrent(stored, table, checkout))
    return { before: stored.table, versions: [] };
  const all = checkout.versions();
  const declared = swapsIn([...all, table]);
  const made = stored.standing?.swaps;
  const matching = [...all.keys()].filter(
    (at) =>
      outline(all[at]!) === outline(stored.table) &&
      (!made || swapsIn(all.slice(0, at + 1)).length === made.length),
  );
  // Several renames can lead back to the same columns, so the table's own commit decides.
  const own =
    stored.standing && matching.length > 1 ? checkout.indexAt(stored.standing.commit) : -1;
  const start = matching.find((at) => own >= 0 && at >= own) ?? matching.at(-1);
  const isAhead = (start ?? all.length) >= all.length - 1 && isShuffled(stored, [...all, table]);
  if (without(made ?? labelsOf(stored.table), declared).length || isAhead)
    throw new UserError(
      `Columns of the local table ${table.id} have swapped names, and neither its file nor a commit of this branch says so. No table was changed. Go back to the branch with the swap, or merge it. If you took the "was" out, put them back and commit them first.`,
    );

  if (start !== undefined) return { before: stored.table, versions: all.slice(start) };
  if (!made) return { before: stored.table, versions: [] };

  const due = without(declared, made);
  const unlabelled = without(labelsOf(table), labelsOf(stored.table));
  if (without(due, unlabelled).length)
    throw new UserError(
      `The local table ${table.id} has missed a swap of column names that an earlier commit declares. No table was changed. Check that commit out, and run \`headrace schema apply\` there first.`,
    );
  const done = without(unlabelled, due).map((label) => [label, 'done']);
  const labels = { ...stored.table.labels, ...Object.fromEntries(done) };
  return { before: done.length ? { ...stored.table, labels } : stored.table, versions: [] };
}
