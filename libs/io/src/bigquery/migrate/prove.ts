import { count, quote, UserError } from '@headrace/base';
import { describeType, type MigrationStep } from '@headrace/catalog';
import type { Cloud } from '../../google/cloud';
import { resultRows } from '../query';
import { runStatement } from './calls';
import type { Migration } from './plan';

export type Proof = Extract<MigrationStep, { from: unknown }>;

const shown = (value: unknown): string =>
  typeof value === 'string' ? quote(value) : String(value);

/** The values that would not survive, in words. Undefined if all do. */
export async function lostValues(
  cloud: Cloud,
  { live, stored }: Migration,
  { sql, from, to }: Proof,
): Promise<string | undefined> {
  const job = await runStatement(cloud, live, sql);
  if (job.statistics?.dataMaskingStatistics?.dataMaskingApplied)
    throw new UserError(
      `The column ${quote(from.name)} of ${stored.id} is masked for this account, which can therefore neither prove nor copy its values. Grant it the Fine-Grained Reader role.`,
    );
  const rows = await resultRows(cloud, job);
  if (!rows[0]) return undefined;
  const lost = `${stored.id}: ${count(Number(rows[0][0]), 'value')} of the column ${quote(from.name)} would not survive as ${describeType(to)}`;
  // The query of a protected column gives none, since more people may read a deploy's log.
  if (rows[0].length === 1) return `${lost}. The column is protected, so none is shown.`;
  return `${lost}, such as ${rows.map(([, value]) => shown(value)).join(', ')}.`;
}
