// Keys and checks. None of them changes a stored row, so every change to them is safe.
import { listOf, quote } from '@headrace/base';
import type { Difference } from '../model/change';
import { checkValue } from '../model/check-values';
import type { Checks, Field, Table } from '../model/table';

function keysInWords({ primaryKey, foreignKeys = [] }: Table): string[] {
  return [
    ...(primaryKey ? [`The primary key (${primaryKey.toSorted().join(', ')})`] : []),
    ...foreignKeys.map(({ table, columns }) => {
      const side = (key: 'from' | 'to'): string => columns.map((pair) => pair[key]).join(', ');
      return `The foreign key (${side('from')}) to ${table} (${side('to')})`;
    }),
  ];
}

export function compareKeys(before: Table, after: Table): Difference[] {
  const only = (table: Table, other: Table, verb: 'added' | 'removed'): Difference[] =>
    keysInWords(table)
      .filter((key) => !keysInWords(other).includes(key))
      .map((key) => ({
        rule: `key-${verb}`,
        setting: 'tableConstraints',
        message: `${key} is ${verb}.`,
      }));
  return [...only(before, after, 'removed'), ...only(after, before, 'added')];
}

/** The checks of `field` that may refuse a value which `other` lets pass. */
function stricterChecks(field: Field, other: Field): (keyof Checks)[] {
  const [own, others] = [field.checks ?? {}, other.checks ?? {}];
  const allowed = new Set(own.enum?.map((value) => checkValue(field, value)));
  const bounds = (key: 'minimum' | 'maximum') =>
    [checkValue(field, own[key])!, checkValue(other, others[key])!] as const;
  const [[least, otherLeast], [most, otherMost]] = [bounds('minimum'), bounds('maximum')];
  const isStricter: Record<keyof Checks, boolean> = {
    enum: !others.enum?.every((value) => allowed.has(checkValue(other, value))),
    minimum: !(least <= otherLeast),
    maximum: !(most >= otherMost),
    pattern: own.pattern !== others.pattern,
  };
  return (Object.keys(own) as (keyof Checks)[]).filter((key) => isStricter[key]);
}

export function compareChecks(
  before: readonly Field[],
  after: readonly Field[],
  prefix = '',
): Difference[] {
  const earlier = new Map(before.map((field) => [field.name, field]));
  return after.flatMap((field): Difference[] => {
    const [old, column] = [earlier.get(field.name), prefix + field.name];
    if (old?.type !== field.type) return [];
    if (field.fields) return compareChecks(old.fields ?? [], field.fields, `${column}.`);
    if (!old.checks && !field.checks) return [];
    const [tighter, looser] = [stricterChecks(field, old), stricterChecks(old, field)];
    if (tighter.length) {
      const message = `Column ${quote(column)} gets a new or stricter ${listOf(tighter)}.`;
      return [{ rule: 'check-tightened', column, message }];
    }
    const message = `Column ${quote(column)} has its ${listOf(looser)} loosened or removed.`;
    return looser.length ? [{ rule: 'check-loosened', column, message }] : [];
  });
}
