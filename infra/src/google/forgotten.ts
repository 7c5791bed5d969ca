import type { CatalogContents } from '@headrace/catalog';
import { logicalId } from '../terraform/logical-id';

const approved = ({ approvals }: CatalogContents, ...rules: string[]): string[] =>
  approvals.filter(({ rule }) => rules.includes(rule)).map(({ table }) => table);

function without(names: string[], declared: string[]): string[] {
  const left = new Set(names);
  for (const name of declared) left.delete(name);
  return [...left];
}

/** The tables whose removal is approved, and those that only other environments have. */
export const forgottenTables = (whole: CatalogContents, here: CatalogContents): string[] =>
  without(
    [...approved(whole, 'table-removed', 'table-moved'), ...whole.tables.map(({ id }) => id)],
    here.tables.map(({ id }) => id),
  );

/**
 * What Terraform should stop managing instead of destroying: whatever has an approved removal and no
 * file, or is not deployed here. A `removed` block is harmless once the resource is forgotten, and an
 * error while it is declared.
 */
export function forgottenAddresses(whole: CatalogContents, here: CatalogContents): string[] {
  const namesOf = (things: { name: string }[]): string[] => things.map(({ name }) => name);
  const tables = forgottenTables(whole, here);
  const datasets = [
    ...approved(whole, 'dataset-removed'),
    // A dataset with no file of its own goes with its last table, which still lies in it.
    ...tables.map((id) => id.split('.')[0]!),
    ...namesOf(whole.datasets),
  ];
  return [
    ...tables.map((id) => `google_bigquery_table.${logicalId('table', id)}`),
    ...without(datasets, namesOf(here.datasets)).map(
      (name) => `google_bigquery_dataset.${logicalId('dataset', name)}`,
    ),
    ...without(approved(whole, 'bucket-removed'), namesOf(here.buckets)).map(
      (name) => `google_storage_bucket.${logicalId('bucket', name)}`,
    ),
  ];
}
