import { type CatalogContents, parseTableName } from '@headrace/catalog';
import { literal } from '../terraform/literal';
import { logicalId } from '../terraform/logical-id';
import type { Context } from './context';

/**
 * Has Terraform adopt what the environment had already. An `import` block does nothing once its
 * resource is in the state, and is an error for a resource that is not declared.
 */
export function addImports(
  { stack, environment }: Context,
  { imported, datasets, tables, views }: CatalogContents,
): void {
  const exists = (name: string): boolean => !!imported?.get(name)?.includes(environment.name);
  const idOf = (dataset: string): string => `projects/${environment.project}/datasets/${dataset}`;
  const blocks = [
    ...datasets
      .filter(({ name }) => exists(name))
      .map(({ name }) => ({
        to: `google_bigquery_dataset.${logicalId('dataset', name)}`,
        id: literal(idOf(name)),
      })),
    ...[...tables, ...views]
      .filter(({ id }) => exists(id))
      .map(({ id }) => {
        const { dataset, table } = parseTableName(id);
        return {
          to: `google_bigquery_table.${logicalId('table', id)}`,
          id: literal(`${idOf(dataset)}/tables/${table}`),
        };
      }),
  ];
  // Not `importFrom`, which runs Terraform to learn its version, once for each resource.
  if (blocks.length) stack.addOverride('import', blocks);
}
