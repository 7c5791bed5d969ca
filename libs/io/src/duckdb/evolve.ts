import type { DuckDBConnection } from '@duckdb/node-api';
import { UserError } from '@headrace/base';
import { standingOf } from '@headrace/catalog';
import type { Definition } from '../warehouse/warehouse';
import { storedValue } from './carry';
import { forgetFiles } from './history';
import { proveChange, replacesTable } from './judge-change';
import type { LedgerEntry } from './ledger';
import { createTable, DATABASE, identifier, qualified } from './sql';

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
  const { name, table, approvals = [], catalog } = definition;
  // A run's early check has proved this too, but others may have written to the table since.
  const verdict = await proveChange(connection, entry, definition);
  const { changes, carried } = verdict;
  const create = createTable(name, table.fields);
  if (!entry || !keepRows || replacesTable(verdict)) {
    await connection.run(
      `CREATE SCHEMA IF NOT EXISTS ${DATABASE}.${identifier(name.dataset)}; ${create}`,
    );
    await forgetFiles(connection, name);
  } else if (carried.length || create !== createTable(name, entry.table.fields)) {
    // Copied by name, which reaches into structs too; ALTER TABLE does not cover every safe change.
    const aside = { ...name, table: `${name.table}.before` };
    const values = table.fields.map((field) => storedValue(verdict, field));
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
  const standing = standingOf(entry, table, catalog);
  return { table, standing, approvals: spent, used: [...(entry?.used ?? []), ...usedNow] };
}
