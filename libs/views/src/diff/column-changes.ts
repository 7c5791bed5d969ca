import { describeType, type Field } from '@headrace/catalog';

/** A column as a reader meets it. */
export interface ColumnChange {
  kind: 'removed' | 'retyped' | 'added';
  /** The dotted name. */
  column: string;
  from?: string;
  to?: string;
}

/** A reader sees neither size limits nor REQUIRED. */
const typeOf = ({ name, type, mode, rangeElementType }: Field): string =>
  describeType({ name, type, mode, rangeElementType });

const byName = (fields: readonly Field[]): Map<string, Field> =>
  new Map(fields.map((field) => [field.name.toLowerCase(), field]));

/** By name, at any depth. SQL tells neither order nor letter case apart. */
export function columnChanges(
  before: readonly Field[],
  after: readonly Field[],
  prefix = '',
): ColumnChange[] {
  const [olds, news] = [byName(before), byName(after)];
  const ofOld = [...olds].flatMap(([key, old]): ColumnChange[] => {
    const [column, latest] = [prefix + old.name, news.get(key)];
    if (!latest) return [{ kind: 'removed', column }];
    const [from, to] = [typeOf(old), typeOf(latest)];
    return from === to
      ? columnChanges(old.fields ?? [], latest.fields ?? [], `${column}.`)
      : [{ kind: 'retyped', column, from, to }];
  });
  const added = [...news].filter(([key]) => !olds.has(key));
  return [
    ...ofOld,
    ...added.map(([, field]): ColumnChange => ({
      kind: 'added',
      column: prefix + field.name,
      to: typeOf(field),
    })),
  ];
}
