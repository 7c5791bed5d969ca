import type { Checks, Field, ForeignKey, Table } from '@headrace/catalog';

/** One thing that a table's file promises. Each path leads from the top to one of its columns. */
export type Rule = { paths: string[][] } & (
  | { kind: keyof Checks; checks: Checks }
  | { kind: 'primaryKey' }
  | { kind: 'foreignKey'; key: ForeignKey }
);

const CHECKS = ['enum', 'minimum', 'maximum', 'pattern'] as const;

const checksOf = (fields: readonly Field[], above: string[]): Rule[] =>
  fields.flatMap(({ name, checks = {}, fields: members = [] }) => [
    ...CHECKS.filter((kind) => checks[kind] !== undefined).map((kind) => ({
      kind,
      checks,
      paths: [[...above, name]],
    })),
    ...checksOf(members, [...above, name]),
  ]);

export function rulesOf({ fields, primaryKey, foreignKeys = [] }: Table): Rule[] {
  return [
    ...checksOf(fields, []),
    ...(primaryKey
      ? [{ kind: 'primaryKey', paths: primaryKey.map((name) => [name]) } as Rule]
      : []),
    ...foreignKeys.map((key): Rule => ({
      kind: 'foreignKey',
      key,
      paths: key.columns.map(({ from }) => [from]),
    })),
  ];
}

export const columnsOf = ({ paths }: Rule): string =>
  paths.map((path) => path.join('.')).join(', ');

/** What the rule asks for, as its file has it. */
export function demandOf(rule: Rule): Checks[keyof Checks] {
  if (rule.kind === 'primaryKey') return undefined;
  if (rule.kind !== 'foreignKey') return rule.checks[rule.kind];
  return `${rule.key.table} (${rule.key.columns.map(({ to }) => to).join(', ')})`;
}
