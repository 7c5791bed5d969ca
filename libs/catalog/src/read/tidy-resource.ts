// From what BigQuery says of a table or dataset to what its file needs to say.
import { isObject } from '@headrace/base';
import { compact, unlessEmpty } from '../model/compact';
import { isSwapLabel } from '../model/swaps';
import type { Environment } from '../model/environment';
import { FATES } from '../model/fates';
import type { LiveDataset, LiveTable } from '../model/live';
import { isUnset } from '../model/stray-keys';
import type { ColumnDefaults } from '../model/table';
import type { FieldEntry, TableResource } from '../model/table-file';

type Json = Record<string, unknown>;

/** Their keys are the user's, and an empty value counts. */
const MAPS = ['labels', 'resourceTags'];
const DEFAULTS: Json = {
  mode: 'NULLABLE',
  scale: '0',
  maxTimeTravelHours: '168',
  storageBillingModel: 'LOGICAL',
};
const FIRST_KEYS = ['name', 'type', 'mode', 'description', 'friendlyName', 'location', 'labels'];
const LAST_KEYS = ['schema', 'fields'];
const DECLINED = { collation: '', roundingMode: 'ROUNDING_MODE_UNSPECIFIED' };

const rank = (key: string): number =>
  FIRST_KEYS.includes(key) ? FIRST_KEYS.indexOf(key) : LAST_KEYS.includes(key) ? 100 : 50;

const inOrder = <T extends object>(object: T): T =>
  Object.fromEntries(Object.entries(compact(object)).sort(([a], [b]) => rank(a) - rank(b))) as T;

/** What is refused or unknown stays, so that the checks name it. */
function stated(resource: keyof typeof FATES, value: unknown, path = ''): unknown {
  const fate = FATES[resource][path];
  if (path.endsWith('.quote') && value === '') return value;
  if (isUnset(value) || value === false) return undefined;
  if (fate?.fate === 'output-only' || fate?.fate === 'left-alone') return undefined;
  if (typeof value !== 'object') {
    const usual = fate?.fate === 'refused' ? fate.unless : DEFAULTS[path];
    return String(value) === usual ? undefined : value;
  }
  if (Array.isArray(value)) {
    const areColumns = path === 'fields' || path === 'schema.fields';
    return value.map((each) => (areColumns ? stated('field', each) : stated(resource, each, path)));
  }
  const entries = Object.entries(value as Json);
  const kept = MAPS.includes(path)
    ? Object.fromEntries(entries.sort(([a], [b]) => (a < b ? -1 : 1)))
    : inOrder(
        Object.fromEntries(
          entries.map(([key, inner]) => [
            key,
            stated(resource, inner, path ? `${path}.${key}` : key),
          ]),
        ),
      );
  return unlessEmpty(kept);
}

/** Without those that the stack adds to everything. */
const ownLabels = (labels: Record<string, string> = {}, environment?: Environment): Json =>
  Object.fromEntries(
    Object.entries(labels ?? {}).filter(
      ([key, value]) =>
        key !== 'goog-terraform-provisioned' &&
        !isSwapLabel(key) &&
        environment?.labels?.[key] !== value,
    ),
  );

export function tidyDataset(live: LiveDataset, environment?: Environment): Json {
  return stated('dataset', { ...live, labels: ownLabels(live.labels, environment) }) as Json;
}

/** A default reaches only columns made after it was set, but the stack gives it to all that do not decline. */
function declining(fields: FieldEntry[], table: TableResource, isTop = true): FieldEntry[] {
  return fields.map((field) => {
    const isClustered = isTop && table.clustering?.fields.includes(field.name);
    const takesCollation = table.defaultCollation && field.type === 'STRING' && !isClustered;
    const takesRounding = table.defaultRoundingMode && field.type?.endsWith('NUMERIC');
    return inOrder({
      ...field,
      collation: field.collation ?? (takesCollation ? DECLINED.collation : undefined),
      roundingMode: field.roundingMode ?? (takesRounding ? DECLINED.roundingMode : undefined),
      fields: field.fields && declining(field.fields, table, false),
    });
  });
}

export interface Surroundings {
  liveDataset: LiveDataset;
  /** What the dataset's file gives to columns. */
  dataset?: ColumnDefaults;
  environment?: Environment;
}

export const hasInheritedExpiry = (table: LiveTable, dataset: LiveDataset): boolean =>
  Number(table.expirationTime) - Number(table.creationTime) ===
  Number(dataset.defaultTableExpirationMs);

/** An object in every case. `asTableFile` makes a bare list of it where it can. */
export function tidyTable(
  live: LiveTable,
  { liveDataset, dataset = {}, environment }: Surroundings,
): TableResource {
  // A date that came from the dataset's default would be long past when the table is created elsewhere.
  const isInherited = hasInheritedExpiry(live, liveDataset);
  const { requirePartitionFilter, ...time } = (live['timePartitioning'] ?? {}) as Json;
  const table = (stated('table', {
    ...live,
    labels: ownLabels(live.labels, environment),
    timePartitioning: time,
    requirePartitionFilter: live['requirePartitionFilter'] || requirePartitionFilter,
    expirationTime: isInherited ? undefined : live.expirationTime,
  }) ?? {}) as TableResource;
  if (isObject(table.rangePartitioning?.range)) table.rangePartitioning.range.start ??= '0';

  const schema = { ...table.schema, fields: table.schema?.fields ?? [] };
  if (table.externalDataConfiguration) return inOrder({ ...table, schema });
  return inOrder({
    defaultCollation: dataset.defaultCollation ? DECLINED.collation : undefined,
    defaultRoundingMode: dataset.defaultRoundingMode ? DECLINED.roundingMode : undefined,
    ...table,
    schema: { ...schema, fields: declining(schema.fields, table) },
  });
}

export const asTableFile = (table: TableResource): unknown =>
  Object.keys({ ...table, ...table.schema }).length === 2 ? table.schema!.fields : table;
