import { isDeepStrictEqual } from 'node:util';
import type { Table } from '../model/table';
import {
  type Change,
  changedKeys,
  changeOf,
  type Difference,
  settingsChanged,
  shown,
} from '../model/change';
import { compareColumns } from './compare-columns';
import type { DiffRule } from '../model/diff-rules';

const partitionColumn = (table: Table): string | undefined =>
  (table.timePartitioning ?? table.rangePartitioning)?.field;

function partitioningInWords({ timePartitioning: time, rangePartitioning: range }: Table): string {
  if (time) return `${time.type} on ${time.field ?? 'ingestion time'}`;
  return range ? `${range.start} to ${range.end} by ${range.interval} on ${range.field}` : 'none';
}

function comparePartitioning(before: Table, after: Table): Difference[] {
  const [from, to] = [partitioningInWords(before), partitioningInWords(after)];
  if (from === to) return [];
  const columnsOf = (table: Table): unknown => [
    table.timePartitioning?.field,
    table.rangePartitioning?.field,
  ];
  return [
    {
      rule: isDeepStrictEqual(columnsOf(before), columnsOf(after))
        ? 'partitioning-changed'
        : 'partition-column-changed',
      setting: after.rangePartitioning ? 'rangePartitioning' : 'timePartitioning',
      message: `The partitioning changes from ${from} to ${to}.`,
    },
  ];
}

export function compareExpiry(
  shortened: DiffRule,
  setting: string,
  name: string,
  before?: number,
  after?: number,
): Difference[] {
  if (before === after) return [];
  const rule =
    after === undefined
      ? 'expiry-removed'
      : after < (before ?? Infinity)
        ? shortened
        : 'settings-changed';
  return [{ rule, setting, message: `${name} changes from ${shown(before)} to ${shown(after)}.` }];
}

function compareSettings(before: Table, after: Table): Difference[] {
  const harmless: string[] = changedKeys(before, after, [
    'description',
    'friendlyName',
    'labels',
    'clustering',
    'requirePartitionFilter',
  ]);
  if (!before.deletionProtection && after.deletionProtection) harmless.push('deletionProtection');
  const lifted: Difference = {
    rule: 'deletion-protection-lifted',
    setting: 'deletionProtection',
    message: 'Deletion protection is switched off.',
  };
  return [
    ...comparePartitioning(before, after),
    ...compareExpiry(
      'partition-expiry-shortened',
      'timePartitioning',
      'expirationMs',
      before.timePartitioning?.expirationMs,
      after.timePartitioning?.expirationMs,
    ),
    ...compareExpiry(
      'table-expiry-shortened',
      'expirationTime',
      'expirationTime',
      before.expirationTime,
      after.expirationTime,
    ),
    ...(before.deletionProtection && !after.deletionProtection ? [lifted] : []),
    ...settingsChanged(harmless),
  ];
}

// Terraform reads the protection from its state, so lifting it in the same change has no effect.
const STILL_PROTECTED =
  'Deletion protection makes that apply fail: to go ahead, first set "deletionProtection": false in an earlier change, and deploy it.';

/** The changes from one version of a table to another, as provider 6.50.0 would apply them. */
export function compareTables(before: Table, after: Table): Change[] {
  const keyColumns = [partitionColumn(before), ...(before.clustering ?? [])];
  return [
    ...compareColumns(before.fields, after.fields, keyColumns),
    ...compareSettings(before, after),
  ]
    .map((difference) => changeOf(after.id, difference))
    .map((change) =>
      change.effect === 'replaces-table' && before.deletionProtection
        ? { ...change, atApply: `${change.atApply} ${STILL_PROTECTED}` }
        : change,
    );
}
