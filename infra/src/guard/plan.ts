// The parts of `terraform show -json` that the guard reads.
import { UserError } from '@headrace/base';
import { fieldsFromJson, type Table } from '@headrace/catalog';

export interface Values {
  dataset_id?: string;
  table_id?: string;
  name?: string;
  location?: string;
  schema?: string | null;
  deletion_protection?: boolean;
  versioning?: { enabled: boolean }[];
  retention_policy?: { retention_period: number; is_locked?: boolean }[];
  lifecycle_rule?: { action: [{ type: string }]; condition: [Record<string, unknown>] }[];
  expiration_time?: number | null;
  time_partitioning?: { type: string; field?: string | null; expiration_ms?: number | null }[];
  range_partitioning?: {
    field: string;
    range: [{ start: number; end: number; interval: number }];
  }[];
  encryption_configuration?: { kms_key_name: string }[];
  external_data_configuration?: object[];
  project?: string;
  /** A view's definition, or in an authorisation its name. */
  view?: { query?: string; dataset_id?: string; table_id?: string }[];
  materialized_view?: { query?: string }[];
  table_constraints?: Constraints[];
  resource_tags?: Record<string, string> | null;
  effective_labels?: Record<string, string> | null;
  default_table_expiration_ms?: number | null;
  default_partition_expiration_ms?: number | null;
  default_encryption_configuration?: { kms_key_name: string }[];
  default_collation?: string | null;
  max_time_travel_hours?: string | null;
  is_case_insensitive?: boolean | null;
  storage_billing_model?: string | null;
}

interface Constraints {
  primary_key?: { columns: string[] }[];
  foreign_keys?: {
    referenced_table: [{ project_id: string; dataset_id: string; table_id: string }];
    column_references: { referencing_column: string; referenced_column: string }[];
  }[];
}

export interface ResourceChange {
  address: string;
  type: string;
  change: {
    actions: string[];
    before: Values | null;
    after: Values | null;
    importing?: { id?: string };
    replace_paths?: (string | number)[][];
  };
}

/** Anything but a complete plan is refused: a state file, say, would look like a plan with no changes. */
export function resourceChanges(json: string): ResourceChange[] {
  let plan:
    | {
        format_version?: string;
        planned_values?: unknown;
        errored?: boolean;
        resource_changes?: ResourceChange[];
      }
    | undefined;
  try {
    plan = JSON.parse(json) as typeof plan;
  } catch {
    plan = undefined;
  }
  if (plan?.format_version?.startsWith('1.') && plan.planned_values && !plan.errored)
    return plan.resource_changes ?? [];
  throw new UserError(
    'This is not a complete plan. Give the output of `terraform show -json` for a saved plan.',
  );
}

export function kindIn(values: Values): string | undefined {
  if (values.view?.length) return 'VIEW';
  if (values.materialized_view?.length) return 'MATERIALIZED_VIEW';
  return values.external_data_configuration?.length ? 'EXTERNAL' : undefined;
}

export const tableIdIn = ({ dataset_id, table_id }: Values): string => `${dataset_id}.${table_id}`;

export const AUTHORISATION = 'google_bigquery_dataset_access';
export const authorisedView = ({ view }: Values): string => tableIdIn(view![0]!);

export const isView = (values: Values | null): boolean =>
  !!values?.table_id && !!kindIn(values)?.endsWith('VIEW');

/** It has no columns when the plan does not tell them. */
export function tableIn(id: string, values: Values): Table {
  const [time] = values.time_partitioning ?? [];
  const [range] = values.range_partitioning ?? [];
  const [keys] = values.table_constraints ?? [];
  return {
    id,
    fields: (values.schema && fieldsFromJson(values.schema)) || [],
    timePartitioning: time && {
      type: time.type,
      field: time.field || undefined,
      expirationMs: time.expiration_ms || undefined,
    },
    rangePartitioning: range && { field: range.field, ...range.range[0] },
    expirationTime: values.expiration_time || undefined,
    primaryKey: keys?.primary_key?.[0]?.columns,
    foreignKeys: keys?.foreign_keys?.map(({ referenced_table: [to], column_references }) => ({
      table: `${to.project_id}.${to.dataset_id}.${to.table_id}`,
      columns: column_references.map((pair) => ({
        from: pair.referencing_column,
        to: pair.referenced_column,
      })),
    })),
    kind: kindIn(values),
    kmsKeyName: values.encryption_configuration?.[0]?.kms_key_name || undefined,
    resourceTags: values.resource_tags ?? undefined,
    deletionProtection: values.deletion_protection ?? true,
  };
}
