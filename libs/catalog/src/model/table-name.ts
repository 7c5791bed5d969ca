import { quote, UsageError } from '@headrace/base';

export interface TableName {
  project?: string;
  dataset: string;
  table: string;
}

export const DATASET_NAME = /^[A-Za-z0-9_]{1,1024}$/;
export const TABLE_NAME = /^[\p{L}\p{M}\p{N}\p{Pc}\p{Pd}\p{Zs}]+$/u;

// A project may be scoped to a domain, as in example.com:project.
const QUALIFIED = /^(?:((?:[a-z0-9.-]+:)?[a-z][a-z0-9-]*)[.:])?([^.:]+)\.([^.:]+)$/;

export function tryParseTableName(text: string): TableName | undefined {
  const [, project, dataset = '', table = ''] = QUALIFIED.exec(text) ?? [];
  if (!DATASET_NAME.test(dataset) || !TABLE_NAME.test(table)) return undefined;
  return project ? { project, dataset, table } : { dataset, table };
}

export function parseTableName(text: string): TableName {
  const name = tryParseTableName(text);
  if (name) return name;
  throw new UsageError(`${quote(text)} is not a table name. Write ${TABLE_NAME_FORMS}.`);
}

export const TABLE_NAME_FORMS = 'dataset.table, project.dataset.table or project:dataset.table';

/** The name within the catalog, which knows no projects. */
export const tableId = ({ dataset, table }: TableName): string => `${dataset}.${table}`;

/** Where a table's file lies within the catalog. */
export const tablePath = ({ dataset, table }: TableName): string =>
  `tables/${dataset}/${table}.json`;

/** The dataset of a `dataset.table`. */
export const datasetOf = (id: string): string => id.split('.')[0]!;
