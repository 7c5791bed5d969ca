export const FIELD_TYPES = [
  'STRING',
  'BYTES',
  'INTEGER',
  'FLOAT',
  'BOOLEAN',
  'NUMERIC',
  'BIGNUMERIC',
  'TIMESTAMP',
  'DATE',
  'TIME',
  'DATETIME',
  'GEOGRAPHY',
  'JSON',
  'RECORD',
  'RANGE',
  'INTERVAL',
] as const;
export type FieldType = (typeof FIELD_TYPES)[number];

export const MODES = ['NULLABLE', 'REQUIRED', 'REPEATED'] as const;
export type Mode = (typeof MODES)[number];

/** JSON Schema's words, held on every value that is written. NULL passes them all. */
export interface Checks {
  enum?: (string | number | boolean)[];
  minimum?: string | number;
  maximum?: string | number;
  pattern?: string;
}

export interface ForeignKey {
  name?: string;
  /** `dataset.table`, or with a project before it. */
  table: string;
  columns: { from: string; to: string }[];
}

/** What a column was before: its name, its type or both. */
export interface Was {
  name?: string;
  type?: FieldType;
}

/** A column in canonical form: types and modes as BigQuery returns them, and no empty values. */
export interface Field {
  name: string;
  type: FieldType;
  mode: Mode;
  description?: string;
  fields?: Field[];
  maxLength?: number;
  precision?: number;
  scale?: number;
  roundingMode?: string;
  rangeElementType?: FieldType;
  defaultValueExpression?: string;
  policyTags?: string[];
  collation?: string;
  /** The defaults of its table or dataset that it does not take, by an empty value in its file. */
  declines?: ('collation' | 'roundingMode')[];
  checks?: Checks;
  /** Newest first. It says where the values come from, and is no part of the table. */
  was?: Was[];
  /** Newer keys of BigQuery's field resource, which are passed on unread. */
  passedOn?: Record<string, unknown>;
}

/** What a table or dataset gives to its columns. On a table, '' declines the dataset's. */
export interface ColumnDefaults {
  defaultCollation?: string;
  defaultRoundingMode?: string;
}

/** The applied keys of BigQuery's `externalDataConfiguration`, with counts as numbers. */
export interface ExternalData {
  sourceUris: string[];
  [option: string]: unknown;
}

/** A table in canonical form, whatever the form of its file. */
export interface Table extends ColumnDefaults {
  /** `dataset.table`; for a file outside a catalog, the file's name. */
  id: string;
  fields: Field[];
  description?: string;
  friendlyName?: string;
  labels?: Record<string, string>;
  timePartitioning?: { type: string; field?: string; expirationMs?: number };
  rangePartitioning?: { field: string; start: number; end: number; interval: number };
  clustering?: string[];
  requirePartitionFilter?: true;
  expirationTime?: number;
  primaryKey?: string[];
  foreignKeys?: ForeignKey[];
  /** EXTERNAL, VIEW and so on. Undefined for a table that holds its own rows. */
  kind?: string;
  externalDataConfiguration?: ExternalData;
  kmsKeyName?: string;
  resourceTags?: Record<string, string>;
  maxStaleness?: string;
  deletionProtection: boolean;
}

/** BigQuery matches column names whatever their letter case. */
export const sameName = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();

/** `NUMERIC(10, 2)`, `REPEATED STRING(5)`, `RANGE<DATE>`. */
export function describeType(field: Field): string {
  const { type, mode, maxLength, precision, scale, rangeElementType } = field;
  const size = [maxLength ?? precision, scale].filter((part) => part !== undefined).join(', ');
  const detail = rangeElementType ? `<${rangeElementType}>` : size ? `(${size})` : '';
  return `${mode === 'REPEATED' ? 'REPEATED ' : ''}${type}${detail}`;
}

/** The digits that an exact number holds before and after the point. */
export function digitsOf({ type, precision, scale = 0 }: Field): [number, number] {
  if (type === 'INTEGER') return [19, 0];
  if (precision !== undefined) return [precision - scale, scale];
  return type === 'NUMERIC' ? [29, 9] : [39, 38];
}

/** The keys of `passedOn` that, like policy tags, limit who may read a column. */
export const ACCESS_KEYS = ['dataPolicies', 'dataPolicyList', 'dataGovernanceTagsInfo'];

/** Why the local warehouse cannot stand in for a table, if it cannot. */
export const notLocalWarning = ({ id, kind }: Table): string | undefined =>
  kind &&
  `${id} is of type ${kind}, and only BigQuery can read its rows. The local table has its columns, but none of those rows.`;
