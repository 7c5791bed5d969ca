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
  const own = file.fields.find(({ name }) => name === to.name)?.was;
  const source =
    own === to.was || !to.was
      ? ''
      : ` An earlier commit says so; unless that one is on the main line, give the column ${wasAsJson(to.was)}.`;
  return changeOf(file.id, {
    rule: from.type === to.type ? 'rename-declared' : 'retype-declared',
    column: to.name,
    message: `Column ${quote(from.name)} ${deeds.filter(Boolean).join(', and ')}.${source}`,
  });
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
