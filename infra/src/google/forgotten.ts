import type { CatalogContents } from '@headrace/catalog';
import { logicalId } from '../terraform/logical-id';

/**
 * What Terraform should stop managing instead of destroying: whatever has an approved removal and no
 * file. A `removed` block is harmless once the resource is forgotten, and an error while it is declared.
 */
export function forgottenAddresses({
  approvals,
  tables,
  datasets,
  buckets,
}: CatalogContents): string[] {
  const approved = (...rules: string[]): string[] =>
    approvals.filter(({ rule }) => rules.includes(rule)).map(({ table }) => table);
  const addresses = (type: string, kind: string, names: string[], declared: string[]): string[] =>
    [...new Set(names)]
      .filter((name) => !declared.includes(name))
      .map((name) => `${type}.${logicalId(kind, name)}`);

  const oldTables = approved('table-removed', 'table-moved');
  // A dataset with no file of its own goes with its last table, which still lies in it.
  const oldDatasets = [...approved('dataset-removed'), ...oldTables.map((id) => id.split('.')[0]!)];
  return [
    ...addresses(
      'google_bigquery_table',
      'table',
      oldTables,
      tables.map(({ id }) => id),
    ),
    ...addresses(
      'google_bigquery_dataset',
      'dataset',
      oldDatasets,
      datasets.map(({ name }) => name),
    ),
    ...addresses(
      'google_storage_bucket',
      'bucket',
      approved('bucket-removed'),
      buckets.map(({ name }) => name),
    ),
  ];
}
