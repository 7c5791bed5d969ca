// The shape of a table file, as json-schemas/table.json allows it.

import tableSchema from '../../json-schemas/table.json';
import type { Checks } from './table';

/** A catalog applies these. Outside one, that is up to the repository's own Terraform. */
export const STORAGE_KEYS = [
  'encryptionConfiguration',
  'externalDataConfiguration',
  'resourceTags',
  'defaultCollation',
  'defaultRoundingMode',
  'maxStaleness',
];

const OTHER_SETTING = new RegExp(
  Object.keys(tableSchema.patternProperties)
    .filter((keys) => /\((view|biglake)/.test(keys))
    .join('|'),
);

type Integer = string | number | null;

export type WasEntry = string | { name?: string | null; type?: string | null };

export interface FieldEntry {
  name: string;
  type: string;
  mode?: string | null;
  description?: string | null;
  fields?: FieldEntry[] | null;
  maxLength?: Integer;
  precision?: Integer;
  scale?: Integer;
  roundingMode?: string | null;
  rangeElementType?: { type: string } | null;
  defaultValueExpression?: string | null;
  policyTags?: { names?: string[] | null } | null;
  collation?: string | null;
  checks?: Checks | null;
  was?: WasEntry | WasEntry[] | null;
}

interface ForeignKeyEntry {
  name?: string | null;
  referencedTable: { projectId?: string | null; datasetId: string; tableId: string };
  columnReferences: { referencingColumn: string; referencedColumn: string }[];
}

export interface TableConstraints {
  primaryKey?: { columns: string[] } | null;
  foreignKeys?: ForeignKeyEntry[] | null;
}

export interface TableResource {
  type?: unknown;
  schema?: { fields: FieldEntry[]; foreignTypeInfo?: unknown };
  fields?: FieldEntry[];
  description?: string | null;
  friendlyName?: string | null;
  labels?: Record<string, string> | null;
  timePartitioning?: {
    type?: string;
    field?: string | null;
    expirationMs?: Integer;
    requirePartitionFilter?: boolean | null;
  } | null;
  rangePartitioning?: {
    field: string;
    range: { start: Integer; end: Integer; interval: Integer };
  } | null;
  clustering?: { fields: string[] } | null;
  requirePartitionFilter?: boolean | null;
  expirationTime?: Integer;
  tableConstraints?: TableConstraints | null;
  encryptionConfiguration?: { kmsKeyName?: string | null } | null;
  externalDataConfiguration?: unknown;
  resourceTags?: Record<string, string> | null;
  defaultCollation?: string | null;
  defaultRoundingMode?: string | null;
  maxStaleness?: string | null;
  deletionProtection?: boolean;
}

type Settings = Pick<TableResource, 'type'> & { schema?: { foreignTypeInfo?: unknown } };

/** The settings that only a plain repository's own Terraform could apply. */
export function unmanagedSettings(resource: Settings): Record<string, unknown> {
  const settings = Object.entries(resource).filter(
    ([key]) => STORAGE_KEYS.includes(key) || OTHER_SETTING.test(key),
  );
  const foreignTypeInfo = resource.schema?.foreignTypeInfo;
  return { ...Object.fromEntries(settings), ...(foreignTypeInfo ? { foreignTypeInfo } : {}) };
}

/** TABLE, VIEW and so on. BigQuery derives `type` from the settings, so they come first. */
export function kindOf(resource: Settings): string {
  const { view, materializedView, externalDataConfiguration } = unmanagedSettings(resource);
  if (view) return 'VIEW';
  if (materializedView) return 'MATERIALIZED_VIEW';
  if (externalDataConfiguration) return 'EXTERNAL';
  const type = String(resource.type).toUpperCase();
  return ['VIEW', 'MATERIALIZED_VIEW', 'EXTERNAL', 'SNAPSHOT'].includes(type) ? type : 'TABLE';
}

export const toNumber = (value: Integer | undefined): number | undefined =>
  value === null || value === undefined ? undefined : Number(value);
