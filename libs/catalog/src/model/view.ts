import type { Position } from './findings';
import type { Table } from './table';

/** BigQuery's `materializedView` without the query. A key that is left out has BigQuery's default. */
export interface MaterializedView {
  enableRefresh?: boolean;
  refreshIntervalMs?: number;
  allowNonIncrementalDefinition?: boolean;
}

/** Only a materialized view, which stores rows, may have these. */
export const STORED_VIEW_KEYS = [
  'timePartitioning',
  'rangePartitioning',
  'clustering',
  'maxStaleness',
  'kmsKeyName',
] as const;

type SharedKey =
  | (typeof STORED_VIEW_KEYS)[number]
  | 'description'
  | 'friendlyName'
  | 'labels'
  | 'resourceTags'
  | 'expirationTime';

/** A view in canonical form: its query and its settings. */
export interface View extends Pick<Table, SharedKey> {
  /** `dataset.view`. */
  id: string;
  /** The file's text with `\n` for line breaks, up to its last semicolon. Each line keeps its number. */
  sql: string;
  /** The file that holds the query, as it is shown to the user. */
  path: string;
  /** Where the query stands in `path`, if that is a table file. */
  queryAt?: Position;
  /** Undefined for a plain view. */
  materializedView?: MaterializedView;
  /** The datasets that the view may read for people who cannot read them. Sorted. */
  authorizedOn?: string[];
}

/** Where a view's query lies within the catalog. */
export const viewPath = (id: string): string => `views/${id.replace('.', '/')}.sql`;

/** Where its settings lie, if it has any. */
export const viewSettingsPath = (id: string): string => `views/${id.replace('.', '/')}.json`;
