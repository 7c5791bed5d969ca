import { isDeepStrictEqual } from 'node:util';
import { listOf, quote } from '@headrace/base';
import { ACCESS_KEYS, describeType, digitsOf, type Field } from '../model/table';
import { changedKeys, type Difference } from '../model/change';
import type { DiffRule } from '../model/diff-rules';

/** The most that a column holds: its length, or its digits before and after the point. */
const capacity = (field: Field): number[] =>
  field.type.endsWith('NUMERIC') ? digitsOf(field) : [field.maxLength ?? Infinity];

const isNarrower = (before: Field, after: Field): boolean =>
  capacity(after).some((limit, index) => limit < capacity(before)[index]!);

const accessControls = ({ policyTags = [], passedOn = {} }: Field): string[] => [
  ...policyTags,
  ...ACCESS_KEYS.map((key) => passedOn[key] ?? [])
    .flat()
    .map((policy) => JSON.stringify(policy)),
];

const retyped = (before: Field, after: Field): string =>
  `changes from ${describeType(before)} to ${describeType(after)}`;

/** Each rule says how a column of unchanged type differs, if it does. */
const COLUMN_CHANGES: [DiffRule, (before: Field, after: Field) => string | false][] = [
  [
    'column-relaxed',
    (before, after) =>
      before.mode === 'REQUIRED' &&
      after.mode === 'NULLABLE' &&
      'changes from REQUIRED to NULLABLE',
  ],
  [
    'mode-changed',
    (before, after) =>
      before.mode !== after.mode &&
      (before.mode !== 'REQUIRED' || after.mode !== 'NULLABLE') &&
      `changes from ${before.mode} to ${after.mode}`,
  ],
  [
    'column-narrowed',
    (before, after) =>
      isNarrower(before, after) || before.rangeElementType !== after.rangeElementType
        ? retyped(before, after)
        : before.collation !== after.collation && 'gets another collation',
  ],
  [
    'column-widened',
    (before, after) =>
      !isNarrower(before, after) &&
      (changedKeys(before, after, ['maxLength', 'precision', 'scale']).length
        ? retyped(before, after)
        : before.roundingMode !== after.roundingMode && 'gets another rounding mode'),
  ],
  [
    'policy-tag-removed',
    (before, after) => {
      const lost = accessControls(before).filter(
        (control) => !accessControls(after).includes(control),
      );
      return lost.length > 0 && `loses ${listOf(lost)}`;
    },
  ],
  [
    'column-described',
    (before, after) => {
      const keys: string[] = changedKeys(before, after, [
        'description',
        'defaultValueExpression',
        'passedOn',
      ]);
      if (accessControls(after).length > accessControls(before).length) keys.push('policy');
      return keys.length > 0 && `gets another ${listOf(keys)}`;
    },
  ],
];

const about = (rule: DiffRule, column: string, words: string): Difference => ({
  rule,
  column,
  message: `Column ${quote(column)} ${words}.`,
});

function compareColumn(before: Field, after: Field, name: string): Difference[] {
  if (isDeepStrictEqual(before, after)) return [];
  if (before.type !== after.type) return [about('type-changed', name, retyped(before, after))];
  const own = COLUMN_CHANGES.flatMap(([rule, describe]) => {
    const words = describe(before, after);
    return words ? about(rule, name, words) : [];
  });
  return [...own, ...compareColumns(before.fields ?? [], after.fields ?? [], [], `${name}.`)];
}

function addition(field: Field, name: string): Difference {
  const words = `is added as ${field.mode === 'REQUIRED' ? 'REQUIRED ' : ''}${describeType(field)}`;
  if (field.mode === 'REQUIRED') return about('required-column-added', name, words);
  return about(
    field.defaultValueExpression ? 'column-added-with-default' : 'column-added',
    name,
    words,
  );
}

/**
 * Compares by name, as the provider does: order is no change, and letter case is.
 * @param keyColumns The columns that the table was partitioned or clustered by.
 */
export function compareColumns(
  before: readonly Field[],
  after: readonly Field[],
  keyColumns: readonly (string | undefined)[],
  prefix = '',
): Difference[] {
  const earlier = new Map(before.map((field) => [field.name, field]));
  const later = new Set(after.map(({ name }) => name));
  const added = after.filter(({ name }) => !earlier.has(name)).map(({ name }) => name);
  const addedInWords = listOf(added.map(quote), 'and', 3);

  const removals = before
    .filter(({ name }) => !later.has(name))
    .map(({ name }) => {
      if (prefix) return about('nested-column-removed', prefix + name, 'is removed');
      if (added.length)
        return about(
          'column-renamed',
          name,
          `is removed in the same change that adds ${addedInWords}`,
        );
      return about(
        keyColumns.includes(name) ? 'clustering-column-removed' : 'column-removed',
        name,
        'is removed',
      );
    });
  const others = after.flatMap((field) => {
    const old = earlier.get(field.name);
    return old
      ? compareColumn(old, field, prefix + field.name)
      : addition(field, prefix + field.name);
  });
  return [...removals, ...others];
}
