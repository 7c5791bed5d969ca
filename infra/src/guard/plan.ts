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

/** Undefined when the plan does not tell the columns. */
export function tableIn(id: string, values: Values): Table | undefined {
  const fields = values.schema ? fieldsFromJson(values.schema) : undefined;
  const [time] = values.time_partitioning ?? [];
  const [range] = values.range_partitioning ?? [];
  return (
    fields && {
      id,
      fields,
      timePartitioning: time && {
        type: time.type,
        field: time.field || undefined,
        expirationMs: time.expiration_ms || undefined,
      },
      rangePartitioning: range && { field: range.field, ...range.range[0] },
      expirationTime: values.expiration_time || undefined,
      deletionProtection: values.deletion_protection ?? true,
    }
  );
}
