// A table that missed some versions of its file takes them in one step, or not at all.
import { isDeepStrictEqual } from 'node:util';
import { listOf, quote, UserError } from '@headrace/base';
import { type Approval, hasPlaceholderReason } from './approval';
import { storedColumns } from './carried';
import { type Lineage, lineageOf } from './lineage';
import { earlierNames, nameKey, swapLabels, swapsOf } from './swaps';
import type { Field, FieldType, Table, Was } from './table';

/** A table as a commit has it. */
export type Version = Table & { commit?: string };

const REMOVALS = ['column-removed', 'column-renamed'];
const EXACT_NUMBERS: FieldType[] = ['INTEGER', 'NUMERIC', 'BIGNUMERIC'];

const approves = (approvals: readonly Approval[], rules: string[], name: string): boolean =>
  approvals.some(({ rule, column }) => rules.includes(rule) && column === name);

const states = ({ was = [] }: Field, entry: Was): boolean =>
  Object.entries(entry).every(([key, value]) =>
    was.some((stated) => stated[key as keyof Was] === value),
  );

/** Its `was` was taken out and the loss approved, and no other change explains that approval. */
function isGivenUp(field: Field, lineage: Lineage, approvals: readonly Approval[]): boolean {
  return lineage.changes
    .get(field)!
    .some(
      ({ name, type }) =>
        (name &&
          !states(field, { name }) &&
          !lineage.dropped.has(name) &&
          approves(approvals, REMOVALS, name)) ||
        (type &&
          !name &&
          !states(field, { type }) &&
          approves(approvals, ['type-changed'], field.name)),
    );
}

function withChanges(field: Field, changes: readonly Was[]): Field {
  if (changes.every((entry) => states(field, entry))) return field;
  const was = [...changes, ...(field.was ?? [])].filter(
    (entry, index, all) => all.findIndex((other) => isDeepStrictEqual(other, entry)) === index,
  );
  return { ...field, was };
}

/** One cast can differ from two: `true` becomes "true", but "1" by way of INTEGER. */
function isCastTwice(field: Field, changes: readonly Was[]): boolean {
  const types = new Set(changes.flatMap(({ type }) => (type && type !== field.type ? type : [])));
  return types.size > 1 && [...types].some((type) => !EXACT_NUMBERS.includes(type));
}

/** The table in one step, and the columns to which that would give other values than all the steps. */
function inOneStep(
  table: Table,
  earlier: readonly Table[],
  approvals: readonly Approval[],
): { wanted: Table; doubtful: string[] } {
  const lineage = lineageOf([...earlier, table]);
  const followed = new Set(table.fields.filter((field) => !isGivenUp(field, lineage, approvals)));
  const changesOf = (field: Field): Was[] =>
    followed.has(field) ? lineage.changes.get(field)! : [];
  const fields = table.fields.map((field) => withChanges(field, changesOf(field)));
  const wanted = { ...table, fields };

  // Only a swap in the file gets a label, and without one a second attempt would swap back.
  const hidden = swapsOf(wanted).filter(({ label }) => !(label in swapLabels(table)));
  const doubtful = new Set(hidden.flatMap(({ columns }) => columns.map(({ name }) => name)));

  // After a deploy that failed, the table can be at any of the versions.
  for (const [at, stored] of earlier.entries()) {
    const fates = lineage.fates[at]!;
    const origins = new Map([...fates].map(([from, last]) => [last, from]));
    const [taken, byFile] = [storedColumns(stored, wanted), storedColumns(stored, table)];
    table.fields.forEach((field, index) => {
      if (!followed.has(field)) return;
      const [origin, source] = [origins.get(field), taken.get(fields[index]!)];
      // A column that went and is back, as by a revert, keeps its values unless their loss is approved.
      const isRight = origin
        ? source === origin
        : !source || !approves(approvals, REMOVALS, fates.get(source)!.name);
      const named = byFile.get(field);
      const past = [nameKey(field), ...earlierNames({ ...field, was: changesOf(field) })];
      const isCorrected = named && named !== source && !past.includes(nameKey(named));
      if (!isRight || isCorrected || isCastTwice(field, changesOf(field))) doubtful.add(field.name);
    });
  }
  return { wanted, doubtful: [...doubtful] };
}

/**
 * `table`, with every name and type in `was` that its earlier versions declared. Fails unless that
 * gives each column the values that it would get from one version after the other.
 * @param earlier The versions of its file, from the oldest that may be stored.
 * @param approvals Those added since, and still in their file.
 */
export function withEarlierNames(
  table: Table,
  earlier: readonly Version[],
  approvals: readonly Approval[],
): Table {
  if (!earlier.length) return table;
  const own = approvals.filter((each) => each.table === table.id && !hasPlaceholderReason(each));
  const { wanted, doubtful } = inOneStep(table, earlier, own);
  if (!doubtful.length) return wanted;
  const tooFar = earlier.findIndex(
    (version, at) => at > 1 && inOneStep(version, earlier.slice(0, at), own).doubtful.length > 0,
  );
  const commit = earlier.at(tooFar < 0 ? -1 : tooFar - 1)!.commit?.slice(0, 12);
  throw new UserError(
    [
      `The file of ${table.id} has changed several times, and one step could give the wrong values to ${listOf(doubtful.map(quote))}.`,
      `Apply or deploy ${commit ? `commit ${commit}` : 'the earlier versions'} first, and go on from there.`,
      'If the commits are not merged yet, squash them, and let each "was" name the column as the base has it.',
      ...(own.some(({ rule }) => REMOVALS.includes(rule))
        ? ['To keep a column that was removed and is back, take out the approval of its removal.']
        : []),
    ].join(' '),
  );
}
