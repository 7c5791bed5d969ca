// In a catalog the deploy carries columns over and makes approved drops before Terraform plans.
import { isDeepStrictEqual } from 'node:util';
import { isUserError, quote } from '@headrace/base';
import type { Approval } from '../model/approval';
import { afterCarrying, type Carried, carriedColumns } from '../model/carried';
import { type Change, changeOf } from '../model/change';
import { withEarlierNames } from '../model/missed-versions';
import type { Table } from '../model/table';
import { approve } from './approvals';
import { compareCarried } from './compare-carried';
import { compareTables } from './compare-tables';
import { refusal, unmatchedWas, withoutWrongAdvice } from './unmatched-was';
import { withWasToPaste } from './was-to-paste';

export interface TableVerdict {
  changes: Change[];
  carried: Carried[];
  /** The old table with its columns carried over. */
  migrated: Table;
}

const IN_VAIN = 'Another change replaces the table, and then no row stays. Mend that one first.';
const DROPPED =
  'The deploy takes a snapshot of the table, and drops the column and its values. Deletion protection does not stop this.';

/**
 * A column that goes while another comes is only dropped, if that is what was approved. So two
 * merges that were each fine are fine together. An approval of `column-renamed` still replaces.
 */
function withDrop(change: Change, before: Table, approvals: readonly Approval[]): Change {
  const { table, rule, column } = change;
  if (rule === 'column-removed') return { ...change, atApply: DROPPED };
  if (rule !== 'column-renamed' || column === null) return change;
  const removal = { column, message: `Column ${quote(column)} is removed.` };
  const drop = changeOf(table, { ...removal, rule: 'column-removed' });
  if (!approve([drop], approvals)[0]!.approved) return change;
  const layout = [before.timePartitioning?.field, before.rangePartitioning?.field];
  return [...layout, ...(before.clustering ?? [])].includes(column)
    ? changeOf(table, { ...removal, rule: 'clustering-column-removed' })
    : { ...drop, atApply: DROPPED };
}

const NAMING_COLUMNS = [
  'timePartitioning',
  'rangePartitioning',
  'clustering',
  'primaryKey',
  'foreignKeys',
] as const;

/** A setting that still has a column's old name is a fault of the file, and no change. */
function withUntouchedSettings(migrated: Table, before: Table, after: Table): Table {
  const same = NAMING_COLUMNS.filter(
    (key) => before[key] && isDeepStrictEqual(before[key], after[key]),
  );
  return { ...migrated, ...Object.fromEntries(same.map((key) => [key, before[key]])) };
}

/**
 * The changes from one version of a catalog's table to another, as the deploy would apply them.
 * @param approvals Those that count. Marking the changes as approved is left to the caller.
 * @param versions The committed versions of the file from `before` on, if they are known.
 */
export function compareInCatalog(
  before: Table,
  after: Table,
  approvals: readonly Approval[],
  versions: readonly Table[],
): TableVerdict {
  let wanted: Table;
  try {
    wanted = withEarlierNames(after, versions, approvals);
  } catch (error) {
    if (!isUserError(error)) throw error;
    return { changes: [refusal(after, undefined, error.message)], carried: [], migrated: before };
  }
  const carried = carriedColumns(before, wanted);
  const migrated = withUntouchedSettings(afterCarrying(before, carried), before, after);
  const others = compareTables(migrated, after).map((each) => withDrop(each, before, approvals));
  const isReplaced = others.some(({ effect }) => effect === 'replaces-table');
  const changes = [
    ...compareCarried(before, wanted, carried, after).map((change) =>
      isReplaced && change.effect === 'migrates' ? { ...change, atApply: IN_VAIN } : change,
    ),
    ...unmatchedWas(before, wanted, carried),
    ...withWasToPaste(others, migrated, after),
  ];
  return { changes: withoutWrongAdvice(changes, migrated, after, approvals), carried, migrated };
}
