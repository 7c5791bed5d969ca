// A `was` that is new in a file is meant to do something. One that was left in it is not.
import { isDeepStrictEqual } from 'node:util';
import { didYouMean, listOf, quote } from '@headrace/base';
import type { Approval } from '../model/approval';
import { type Carried, storedColumns } from '../model/carried';
import { type Change, changeOf } from '../model/change';
import { wasAsJson, wasOf } from '../model/earlier-names';
import { earlierNames, nameKey } from '../model/swaps';
import { describeType, type Field, type Table } from '../model/table';
import { approve } from './approvals';

export const refusal = ({ id }: Table, column: string | undefined, message: string): Change =>
  changeOf(id, { rule: 'migration-refused', column, message });

const isNew = ({ was = [] }: Field, old?: Field): boolean =>
  was.some((entry) => !old?.was?.some((other) => isDeepStrictEqual(entry, other)));

function inRecord(table: Table, old: Field | undefined, record: Field, path: string): Change[] {
  const stored = new Map(old?.fields?.map((field) => [nameKey(field), field]));
  return (record.fields ?? []).flatMap((field) => {
    const [name, same] = [`${path}.${field.name}`, stored.get(nameKey(field))];
    const isRenamed = earlierNames(field).some((earlier) => stored.has(earlier));
    const isChanged = same && (same.type !== field.type || same.name !== field.name);
    if (!isNew(field, same) || !(isRenamed || isChanged)) return inRecord(table, same, field, name);
    const message = `BigQuery cannot rename or retype ${quote(name)}, because it is a field of a RECORD. Keep the old field and add a new one beside it, or move to a new RECORD column in two changes.`;
    return refusal(table, name, message);
  });
}

/** What is to be said of each new `was` that carries nothing over, or less than it says. */
export function unmatchedWas(before: Table, after: Table, carried: readonly Carried[]): Change[] {
  const found = storedColumns(before, after);
  const kept = new Set(found.values());
  const leaving = before.fields.filter((field) => !kept.has(field));

  function judge(field: Field, old: Field | undefined): Change | undefined {
    const name = quote(field.name);
    const move = carried.find(({ to }) => to.name === field.name);
    const types = [...new Set(field.was?.flatMap(({ type }) => type ?? []))];
    const says = `Column ${name} says that it was ${listOf(types, 'or')}`;
    if (old && old.type !== field.type && types.length && move?.to.type !== field.type) {
      const fault = types.includes(old.type)
        ? `BigQuery has no cast from ${describeType(old)} to ${describeType(field)}, for column ${name}. Add a new column beside it instead.`
        : `${says}, but it was ${old.type}. Write ${wasAsJson([wasOf(old, field)])}.`;
      return refusal(after, field.name, fault);
    }
    const source = leaving.find((each) => earlierNames(field).includes(nameKey(each)));
    if (old && source && !move) {
      const message = `Column ${quote(source.name)} cannot become ${name}, because the table has both. Remove the old ${name} first, and deploy that.`;
      return refusal(after, field.name, message);
    }
    const isWrongType = old && types.length > 0 && !types.includes(old.type);
    if (move && !isWrongType) return undefined;
    const [earlier] = field.was!.flatMap((entry) => entry.name ?? []);
    const hint = didYouMean(
      earlier ?? '',
      leaving.map((each) => each.name),
    );
    const message = isWrongType
      ? `${says}, but it was ${old.type} already.`
      : old
        ? `Column ${name} exists already, so its "was" does nothing.`
        : `Column ${name} is new: the table had no column ${quote(earlier ?? field.name)} to carry over.${hint}`;
    const change = changeOf(after.id, { rule: 'was-unmatched', column: field.name, message });
    return move ? { ...change, atApply: 'It is only renamed, and keeps its type.' } : change;
  }

  return after.fields.flatMap((field) => {
    const old = found.get(field);
    const own = isNew(field, old) ? judge(field, old) : undefined;
    return [...(own ? [own] : []), ...inRecord(after, old, field, field.name)];
  });
}

/** Offering to approve the loss that a faulty `was` leaves would send the user the wrong way. */
export function withoutWrongAdvice(
  changes: readonly Change[],
  migrated: Table,
  after: Table,
  approvals: readonly Approval[],
): Change[] {
  const renames = changes.filter(
    (change) => change.rule === 'column-renamed' && !approve([change], approvals)[0]!.approved,
  );
  const isMistyped = ({ rule, column }: Change): boolean =>
    rule === 'was-unmatched' &&
    renames.length > 0 &&
    !migrated.fields.some(({ name }) => name === column);
  const guesses = renames.flatMap(({ was }) => was ?? []);
  const advice = `To keep the values of ${listOf(renames.map(({ column }) => quote(column)))}, mend the "was"${guesses.length ? `, perhaps to ${listOf(guesses, 'or')}` : ''}.`;
  const refused = changes.filter(({ rule }) => rule === 'migration-refused');
  const isRefused = (name: string | null): boolean => refused.some(({ column }) => column === name);
  const claimed = after.fields.filter(({ name }) => isRefused(name)).flatMap(earlierNames);
  const isMoot = ({ rule, column }: Change): boolean =>
    rule === 'type-changed'
      ? isRefused(column)
      : ['column-removed', 'column-renamed'].includes(rule) &&
        claimed.includes(column!.toLowerCase());
  const hidden = changes.some(isMistyped) ? renames : [];
  return changes
    .filter((change) => !isMoot(change) && !hidden.includes(change))
    .map((change) =>
      isMistyped(change) ? refusal(after, change.column!, `${change.message} ${advice}`) : change,
    );
}
