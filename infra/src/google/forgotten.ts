import { type CatalogContents, datasetOf } from '@headrace/catalog';
import { logicalId } from '../terraform/logical-id';

const approved = ({ approvals }: CatalogContents, ...rules: string[]): string[] =>
  approvals.filter(({ rule }) => rules.includes(rule)).map(({ table }) => table);

function without(names: string[], declared: string[]): string[] {
  const left = new Set(names);
  for (const name of declared) left.delete(name);
  return [...left];
}

const idsOf = ({ tables, views }: CatalogContents): string[] =>
  [...tables, ...views].map(({ id }) => id);

/** The views whose removal is approved. Where a table has had the name too, the later approval tells. */
export function deletedViews({ approvals }: Pick<CatalogContents, 'approvals'>): string[] {
  const removals = approvals.filter(({ rule }) => /^(table|view)-(re)?moved$/.test(rule));
  const last = new Map(removals.map(({ table, rule }) => [table, rule]));
  return [...last].flatMap(([id, rule]) => (rule === 'view-removed' ? id : []));
}

/** The tables whose removal is approved, and the tables and views that only other environments have. */
export const forgottenTables = (whole: CatalogContents, here: CatalogContents): string[] =>
  without(
    [
      ...without(approved(whole, 'table-removed', 'table-moved'), deletedViews(whole)),
      ...idsOf(whole),
    ],
    idsOf(here),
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
    // A dataset with no file of its own goes with its last table or view, and may still hold rows.
    ...[...tables, ...deletedViews(whole)].map(datasetOf),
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
