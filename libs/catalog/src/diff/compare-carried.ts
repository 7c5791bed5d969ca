// What the deploy would do for the columns that a file carries over.
import { quote } from '@headrace/base';
import { whyNotMigratable } from '../migrate/obstacles';
import { limitsAfter, migrationSteps } from '../migrate/steps';
import type { Carried } from '../model/carried';
import { type Change, changeOf } from '../model/change';
import { wasAsJson } from '../model/earlier-names';
import { swapLabels } from '../model/swaps';
import { describeType, type Table } from '../model/table';
import { refusal } from './unmatched-was';

function migrating(file: Table, { from, to }: Carried): Change {
  const deeds = [
    from.name !== to.name && `is renamed to ${quote(to.name)}`,
    from.type !== to.type && `changes from ${describeType(from)} to ${describeType(to)}`,
  ];
  const change = changeOf(file.id, {
    rule: from.type === to.type ? 'rename-declared' : 'retype-declared',
    column: to.name,
    message: `Column ${quote(from.name)} ${deeds.filter(Boolean).join(', and ')}.`,
  });
  if (!to.was || file.fields.some(({ was }) => was === to.was)) return change;
  const instead = `Only an earlier commit declares this, and the deploy will not see one that is squashed. To be sure, give the column ${wasAsJson(to.was)}.`;
  return { ...change, instead };
}

/** @param file `wanted` without what git added to it. */
export function compareCarried(
  before: Table,
  wanted: Table,
  carried: Carried[],
  file = wanted,
): Change[] {
  const refused = carried.flatMap((column) => {
    const why = whyNotMigratable(before, column);
    return why ? refusal(file, column.to.name, why) : [];
  });
  if (refused.length || !carried.length) return refused;
  const stored = { ...before, id: file.id, labels: { ...before.labels, ...swapLabels(before) } };
  const steps = migrationSteps(stored, wanted);
  const [first, ...others] = carried.map((column) => migrating(file, column));
  const shown = steps.map(({ sql, does, cost }) => ({ statement: sql ?? does, cost }));
  return [{ ...first!, steps: shown, afterwards: limitsAfter(steps) }, ...others];
}
