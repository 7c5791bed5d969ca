// The `was` that would turn what looks like a rename or a retype into a migration.
import { quote } from '@headrace/base';
import { whyNotMigratable } from '../migrate/obstacles';
import type { Change } from '../model/change';
import { wasAsJson, wasOf } from '../model/earlier-names';
import { lettersOf } from '../model/letters';
import type { Field, Table } from '../model/table';

const ONLY_DROP =
  'If it is only to go, approve it with the rule "column-removed" instead, which keeps the other columns’ values.';

const byName = ({ fields }: Table): Map<string | null, Field> =>
  new Map(fields.map((field) => [field.name, field]));

/** Pairs removed and added columns, the surest first: by spelling, then by place, then by type. */
function guessHeirs(before: Table, after: Table): Map<Field, Field> {
  const signs: ((field: Field, place: number) => string)[] = [
    ({ name }) => lettersOf(name),
    ({ type }, place) => `${type} ${place}`,
    ({ type }) => type,
    () => '',
  ];
  const [olds, news] = [byName(before), byName(after)];
  const heirs = new Map<Field, Field>();
  for (const sign of signs) {
    const taken = new Set(heirs.values());
    const waiting = new Map<string, Field[]>();
    after.fields.forEach((field, place) => {
      if (olds.has(field.name) || taken.has(field)) return;
      const key = sign(field, place);
      if (!waiting.get(key)?.push(field)) waiting.set(key, [field]);
    });
    before.fields.forEach((field, place) => {
      if (news.has(field.name) || heirs.has(field)) return;
      const heir = waiting.get(sign(field, place))?.shift();
      if (heir) heirs.set(field, heir);
    });
  }
  return heirs;
}

export function withWasToPaste(changes: readonly Change[], before: Table, after: Table): Change[] {
  const hasRenames = changes.some(({ rule }) => rule === 'column-renamed');
  const heirs = hasRenames ? guessHeirs(before, after) : undefined;
  const [olds, news] = [byName(before), byName(after)];
  return changes.map((change) => {
    const isRename = change.rule === 'column-renamed';
    if (!isRename && change.rule !== 'type-changed') return change;
    const from = olds.get(change.column);
    const to = from && (isRename ? heirs?.get(from) : news.get(change.column));
    const advised = (advice?: string): Change => ({
      ...change,
      instead: [advice, isRename && !before.kind && ONLY_DROP].filter(Boolean).join(' '),
    });
    if (!from || !to || (from.mode === 'REPEATED') !== (to.mode === 'REPEATED') || before.kind)
      return advised(change.instead);
    const why = whyNotMigratable(before, { from, to });
    if (why) return advised(why);

    // A column that is being renamed already has one change, and so gets one entry.
    const [latest, ...older] = isRename ? [] : (to.was ?? []);
    const entry = wasOf(from, to);
    const was = wasAsJson(
      latest && !latest.type
        ? [{ ...latest, ...entry }, ...older]
        : [entry, ...(latest ? [latest] : []), ...older],
    );
    const lead = isRename ? `If it becomes ${quote(to.name)}, give that column` : 'Give the column';
    return { ...advised(`${lead} ${was}, and its values are carried over.`), was };
  });
}
