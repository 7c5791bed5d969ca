// The local warehouse follows the verdicts of `schema diff`.
import { isDeepStrictEqual } from 'node:util';
import type { DuckDBConnection } from '@duckdb/node-api';
import { isUserError, UserError } from '@headrace/base';
import {
  addedApprovals,
  type Approval,
  approve,
  changeAsText,
  compareInCatalog,
  entriesToPaste,
  isBlocking,
  placeInHistory,
  type TableVerdict,
} from '@headrace/catalog';
import type { Definition } from '../warehouse/warehouse';
import { howToReset, proveCasts } from './carry';
import { type LedgerEntry, readEntry } from './ledger';

/** Leaving a branch and coming back takes an approval away and adds it again. It is still the same. */
function unusedApprovals(
  { approvals: known = [], used = [] }: LedgerEntry,
  approvals: readonly Approval[],
): Approval[] {
  const copiesIn = (list: readonly Approval[], approval: Approval): number =>
    list.filter((other) => isDeepStrictEqual(other, approval)).length;
  return addedApprovals(known, approvals).filter(
    (approval) => copiesIn(approvals, approval) > copiesIn(used, approval),
  );
}

const placed: typeof placeInHistory = (entry, table, catalog) => {
  try {
    return placeInHistory(entry, table, catalog);
  } catch (error) {
    throw isUserError(error) ? new UserError(`${error.message}\n\n${howToReset(table.id)}`) : error;
  }
};

/** The changes that a table needs. Fails on an unsafe one, unless an approval has been added since. */
export function judgeChange(
  entry: LedgerEntry | undefined,
  { table, approvals = [], catalog }: Definition,
): TableVerdict {
  if (!entry) return { changes: [], carried: [], migrated: table };
  const unused = unusedApprovals(entry, approvals);
  const { before, versions } = placed(entry, table, catalog);
  const verdict = compareInCatalog(before, table, unused, versions);
  const changes = approve(verdict.changes, unused);
  const blocking = changes.filter(isBlocking);
  if (blocking.length === 0) return { ...verdict, changes };
  const entries = entriesToPaste(blocking);
  throw new UserError(
    [
      `The local table ${table.id} was made from another version of its file, and the change is not safe. No table was changed.`,
      ...[...blocking, ...changes.filter(({ rule }) => rule === 'was-unmatched')].map(changeAsText),
      ...(approve(blocking, entry.used ?? []).some(({ approved }) => approved)
        ? [
            'An approval for this has been used once, and the table may have new values since. It needs a further entry.',
          ]
        : []),
      ...(entries.length
        ? [`To go ahead, add to schemas/approvals.json:\n  ${entries.join(',\n  ')}`]
        : []),
      howToReset(table.id),
    ].join('\n\n'),
  );
}

export const replacesTable = ({ changes }: TableVerdict): boolean =>
  changes.some(({ effect }) => effect === 'replaces-table');

/** Like `judgeChange`, and fails too if a stored value would not survive its cast. */
export async function proveChange(
  connection: DuckDBConnection,
  entry: LedgerEntry | undefined,
  definition: Definition,
): Promise<TableVerdict> {
  const verdict = judgeChange(entry, definition);
  if (!replacesTable(verdict)) await proveCasts(connection, definition.name, verdict.carried);
  return verdict;
}

/** Those that have columns to carry, and no approved change, which a read must not apply. */
export async function dueToMigrate(
  connection: DuckDBConnection,
  definitions: readonly Definition[],
): Promise<Definition[]> {
  const due: Definition[] = [];
  for (const definition of definitions) {
    const { carried, changes } = judgeChange(
      await readEntry(connection, definition.name),
      definition,
    );
    if (carried.length && !changes.some(({ approved }) => approved)) due.push(definition);
  }
  return due;
}

/** What the user must hear of a change to the local table. */
export const warningsFor = (verdict: TableVerdict): string[] =>
  verdict.changes.flatMap(({ table, rule, effect, message, approved, atApply }) => {
    if (rule === 'was-unmatched') return `${table}: ${message} ${atApply}`;
    if (effect === 'migrates' && !replacesTable(verdict))
      return `${table}: ${message} Its stored values are carried over in the local table.`;
    if (!approved) return [];
    return `${table}: ${message} This was approved (${effect}), and is applied to the local table${effect === 'replaces-table' ? ', which loses all its rows' : ''}.`;
  });
