import { existsSync, readdirSync } from 'node:fs';
import { Catalog, providerFields } from '@headrace/catalog';
import { queryRows } from '@headrace/test-support';

/** The columns of one of the workspace's tables, as BigQuery takes them. */
export const fieldsOf = (table: string): object[] =>
  providerFields(new Catalog().table(table).fields) as object[];

/** The size and a hash of each local table, whatever the order of its rows. */
export function digestsOf(cwd: string, tables: string[], ...flags: string[]): Promise<unknown> {
  const digests = tables.map(
    (table) => `SELECT count(*) AS n, sum(hash(t)) AS digest FROM ${table} t`,
  );
  return queryRows(cwd, digests.join(' UNION ALL '), ...flags);
}

/** What runs have in the local warehouse's staging folder: a folder each, and their files. */
export function staged(cwd: string): string[] {
  const folder = `${cwd}/.headrace/warehouse.duckdb.staging`;
  return existsSync(folder) ? readdirSync(folder, { recursive: true }).map(String) : [];
}
