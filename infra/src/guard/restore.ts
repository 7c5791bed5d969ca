// When a plan takes a setting away, the likely cause is a file that never had it. The cure is to put
// the live value in the file, so that is all the guard advises. A change that is meant has been
// through `schema diff`, and its approval counts here.
import { type Change, DIFF_RULES } from '@headrace/catalog';

export interface GuardedChange extends Change {
  /** Its message has the cure, which is no approval. */
  isRestorable?: true;
}

/** @param live As a file spells it. Undefined for a setting that the live resource lacks. */
export function restorable(change: Change, setting: string, live: unknown): GuardedChange {
  const { table, column, rule } = change;
  const file = table.includes('.') ? `tables/${table.replace('.', '/')}` : `datasets/${table}`;
  const place = `${column ? `the column ${JSON.stringify(column)} in ` : ''}schemas/${file}.json`;
  const instead =
    live === undefined
      ? `To keep what is live, take "${setting}" out of ${place}.`
      : `To keep what is live, give ${place} "${setting}": ${JSON.stringify(live)}`;
  return { ...change, setting, instead, atApply: DIFF_RULES[rule].atApply, isRestorable: true };
}
