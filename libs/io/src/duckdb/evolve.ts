// The local warehouse follows the verdicts of `schema diff`.
import { isDeepStrictEqual } from 'node:util';
import type { DuckDBConnection } from '@duckdb/node-api';
import { UserError } from '@headrace/base';
import {
  addedApprovals,
  type Approval,
  approve,
  type Change,
  changeAsText,
  compareTables,
  entriesToPaste,
  isBlocking,
} from '@headrace/catalog';
import type { Definition } from '../warehouse/warehouse';
import { forgetFiles } from './history';
import type { LedgerEntry } from './ledger';
import { createTable, DATABASE, emptyValue, identifier, qualified } from './sql';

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

/** The changes that a table needs. Fails on an unsafe one, unless an approval has been added since. */
export function judgeChange(
  entry: LedgerEntry | undefined,
  { table, approvals = [] }: Definition,
): Change[] {
  if (!entry) return [];
  const changes = approve(compareTables(entry.table, table), unusedApprovals(entry, approvals));
  const blocking = changes.filter(isBlocking);
  if (blocking.length === 0) return changes;
  throw new UserError(
    [
      `The local table ${table.id} was made from another version of its file, and the change is not safe. No table was changed.`,
      ...blocking.map(changeAsText),
      ...(approve(blocking, entry.used ?? []).some(({ approved }) => approved)
        ? [
            'An approval for this has been used once, and the table may have new values since. It needs a further entry.',
          ]
        : []),
      `To go ahead, add to schemas/approvals.json:\n  ${entriesToPaste(blocking).join(',\n  ')}`,
      `Or, to give up the local rows, run: headrace schema apply ${table.id.includes(' ') ? `"${table.id}"` : table.id} --reset`,
    ].join('\n\n'),
  );
}

export const replacesTable = (changes: readonly Change[]): boolean =>
  changes.some(({ effect }) => effect === 'replaces-table');

export const warningsFor = (changes: readonly Change[]): string[] =>
  changes
    .filter(({ approved }) => approved)
    .map(
      ({ table, effect, message }) =>
        `${table}: ${message} This was approved (${effect}), and is applied to the local table${effect === 'replaces-table' ? ', which loses all its rows' : ''}.`,
    );

/**
 * Creates a table, or gives it the columns of its file. Returns the entry for the ledger.
 * @param keepRows They are kept unless an approved change replaces the table, as Terraform would.
 */
export async function evolve(
  connection: DuckDBConnection,
  entry: LedgerEntry | undefined,
  definition: Definition,
  keepRows: boolean,
): Promise<LedgerEntry> {
  const { name, table, approvals = [] } = definition;
  const changes = judgeChange(entry, definition);
  const create = createTable(name, table.fields);
  if (!entry || !keepRows || replacesTable(changes)) {
    await connection.run(
      `CREATE SCHEMA IF NOT EXISTS ${DATABASE}.${identifier(name.dataset)}; ${create}`,
    );
    await forgetFiles(connection, name);
  } else if (create !== createTable(name, entry.table.fields)) {
    // Copied by name, which reaches into structs too; ALTER TABLE does not cover every safe change.
    const aside = { ...name, table: `${name.table}.before` };
    const existing = new Set(entry.table.fields.map((field) => field.name));
    const values = table.fields.map((field) =>
      existing.has(field.name) ? identifier(field.name) : emptyValue(field),
    );
    await connection
      .run(
        `ALTER TABLE ${qualified(name)} RENAME TO ${identifier(aside.table)}; ${create};
        INSERT INTO ${qualified(name)} SELECT ${values.join(', ')} FROM ${qualified(aside)};
        DROP TABLE ${qualified(aside)}`,
      )
      .catch((error: Error) => {
        if (!error.message.startsWith('Conversion Error')) throw error;
        throw new UserError(
          `The rows of ${table.id} do not fit its new columns. ${error.message.split('\n')[0]}`,
        );
      });
  }
  // Approvals are spent by the next change, so that one added ahead of its change still counts.
  const spent =
    entry && changes.length === 0
      ? entry.approvals
      : approvals.filter((approval) => approval.table === table.id);
  const usedNow = changes.flatMap(({ approved, rule, column, reason }) =>
    approved ? { table: table.id, rule, column, reason: reason! } : [],
  );
  return { table, approvals: spent, used: [...(entry?.used ?? []), ...usedNow] };
}
