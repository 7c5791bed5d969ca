// One step of a migration: what it does, how, and what it costs.
import { count, listOf, quote } from '@headrace/base';
import { compact } from '../model/compact';
import { ACCESS_KEYS, describeType, type Field, type Table } from '../model/table';
import { helperName, type Move } from './moves';
import { copySql, dropSql, proofSql, renameSql, setTypeSql } from './statements';

export const SNAPSHOT_DAYS = 7;

type Action =
  | { kind: 'snapshot' }
  /** A `recheck` repeats the proof once nothing can write the column. */
  | { kind: 'prove' | 'recheck'; sql: string; from: Field; to: Field }
  | { kind: 'rename' | 'retype' | 'drop'; sql: string }
  | { kind: 'add' | 'default'; fields: Field[] }
  | { kind: 'label'; labels: Record<string, string> }
  | { kind: 'copy'; sql: string; moves: Move[]; columns: [from: string, to: string][] };

export type MigrationStep = Action & {
  /** A sentence. Where there is no `sql`, it names the call. */
  does: string;
  sql?: string;
  cost: string;
};

const FREE = 'Free.';

const policiesOf = ({ passedOn = {} }: Field): [string, unknown][] =>
  Object.entries(passedOn).filter(([key]) => ACCESS_KEYS.includes(key));

/** What limits who may read a column. */
export const protectionOf = (field: Field): unknown[] => [
  ...(field.policyTags ?? []),
  ...policiesOf(field).sort(),
];

const quoted = (names: readonly string[]): string => listOf(names.map(quote));

export const snapshotStep = (): MigrationStep => ({
  kind: 'snapshot',
  does: `Take a snapshot of the table that expires in ${count(SNAPSHOT_DAYS, 'day')} (CREATE SNAPSHOT TABLE).`,
  cost: 'Until then, storage for the data that changes in the table.',
});

export function proofStep(
  kind: 'prove' | 'recheck',
  table: Table,
  { from, to }: Move,
): MigrationStep {
  const isSecret = [from, to].some((field) => protectionOf(field).length > 0);
  return {
    kind,
    from,
    to,
    does: `Prove${kind === 'recheck' ? ' again' : ''} that every value for ${quote(to.name)} survives as ${describeType(to)}.`,
    sql: proofSql(table, from, to, isSecret),
    cost: 'A query that reads the column.',
  };
}

export const renameStep = (
  table: Table,
  does: string,
  names: readonly (readonly [string, string])[],
): MigrationStep => ({ kind: 'rename', does, sql: renameSql(table, names), cost: FREE });

export const dropStep = (table: Table, names: readonly string[]): MigrationStep => ({
  kind: 'drop',
  does: `Drop ${quoted(names)}.`,
  sql: dropSql(table, names),
  cost: FREE,
});

export const retypeStep = (table: Table, { from, to }: Move): MigrationStep => ({
  kind: 'retype',
  does: `Make ${quote(to.name)} ${describeType(to)} in place.`,
  sql: setTypeSql(table, from.name, to),
  cost: FREE,
});

export const labelStep = (labels: Record<string, string>): MigrationStep => ({
  kind: 'label',
  labels,
  does: `Note the swap in the label ${listOf(Object.keys(labels))}, so that it is made only once (tables.patch).`,
  cost: FREE,
});

/** It keeps the stored column's protection whatever the file says: lifting that takes an approval. */
function copyOf(move: Move): Field {
  const { from, to } = move;
  return compact({
    ...to,
    name: helperName('copy', move),
    description: to.description ?? from.description,
    policyTags: from.policyTags ?? to.policyTags,
    passedOn: { ...to.passedOn, ...Object.fromEntries(policiesOf(from)) },
  });
}

/** DDL cannot give a policy tag, and BigQuery takes a default only for a column that exists. */
export function copySteps(table: Table, moves: Move[]): MigrationStep[] {
  const stored = new Map(table.fields.map((field) => [field.name, field]));
  const copies = moves.map(copyOf);
  const missing = copies.filter(({ name }) => !stored.has(name));
  const defaults = copies.filter(
    ({ name, defaultValueExpression: value }) =>
      value !== undefined && stored.get(name)?.defaultValueExpression !== value,
  );
  const patches: MigrationStep[] = [
    {
      kind: 'add',
      fields: missing.map((field) => compact({ ...field, defaultValueExpression: undefined })),
      does: `Add ${listOf(missing.map((field) => `${field.name} as ${describeType(field)}`))}, with any description and policy tag (tables.patch).`,
      cost: FREE,
    },
    {
      kind: 'default',
      fields: defaults,
      does: `Set the default of ${listOf(defaults.map(({ name }) => name))} (tables.patch).`,
      cost: FREE,
    },
  ];
  return [
    ...patches.filter((step) => 'fields' in step && step.fields.length > 0),
    {
      kind: 'copy',
      moves,
      columns: moves.map((move) => [move.parked, helperName('copy', move)]),
      does: `Copy the values for ${quoted(moves.map(({ to }) => to.name))} through a cast.`,
      sql: copySql(table, moves),
      cost: 'An UPDATE of every row, which is billed for the whole table.',
    },
  ];
}
