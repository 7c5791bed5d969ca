import { isObject } from '@headrace/base';
import tableSchema from '../../json-schemas/table.json';
import { compact, present, unlessEmpty } from '../model/compact';
import type { JsonPath, Report } from '../model/findings';
import type { JsonFile } from './json-file';
import { checkShape, type Pruned } from './shape';
import { readChecks } from './read-checks';
import { isAboutKeys, readKeys } from './read-keys';
import { type Column, readFields, type UnreadColumn } from './read-fields';
import { sameName, type Table } from '../model/table';
import {
  type FieldEntry,
  kindOf,
  STORAGE_KEYS,
  type TableResource,
  toNumber,
  unmanagedSettings,
} from '../model/table-file';
import { readStorage } from './read-storage';
import { readWas } from './read-was';

/** A table with what it was read from. */
export interface TableReading {
  table: Table;
  resource: Pruned<TableResource>;
  /** `tableConstraints` as it was written, in any shape. */
  keys: unknown;
  /** Likewise the settings that, outside a catalog, are up to the repository's own Terraform. */
  unmanaged: Record<string, unknown>;
  columns: Column[];
  unread: UnreadColumn[];
  fieldsPath: JsonPath;
}

/** The first release took these settings in any shape. */
export const isFreeForm = (path: JsonPath): boolean =>
  isAboutKeys(path) || STORAGE_KEYS.includes(String(path[0]));

/**
 * The one reader of table files. It reads as much of a faulty file as it can, and reports the rest
 * to `file`; the result is undefined only when there is no list of columns at all.
 * @param inCatalog Otherwise an external table may leave its columns to BigQuery, and keys and
 * storage settings may have whatever shape the repository's own Terraform reads.
 */
export function readTable(id: string, file: JsonFile, inCatalog = true): TableReading | undefined {
  const keys = structuredClone((file.value as TableResource | null)?.tableConstraints);
  const unmanaged = structuredClone(isObject(file.value) ? unmanagedSettings(file.value) : {});
  const report: Report = (rule, path, ...rest) => {
    if (inCatalog || !isFreeForm(path)) file.report(rule, path, ...rest);
  };
  const value = checkShape<FieldEntry[] | TableResource>(
    { value: file.value, report },
    tableSchema,
  );
  if (!value) return undefined;
  const resource: Pruned<TableResource> = Array.isArray(value) ? { fields: value } : value;
  const fieldsPath = Array.isArray(value) ? [] : value.schema ? ['schema', 'fields'] : ['fields'];
  const entries = resource.schema?.fields ?? resource.fields;
  if (resource.schema && resource.fields) {
    const message = 'The columns are given twice, as "fields" and "schema.fields". Keep one.';
    file.report('repeated-key', ['fields'], message, 'key');
  }
  const kind = kindOf({ type: resource.type, ...unmanaged });
  const needsColumns = kind === 'TABLE' || (inCatalog && kind === 'EXTERNAL');
  if (!entries && (needsColumns || resource.schema)) {
    const message = 'The columns are missing. Add "schema": {"fields": [...]}.';
    if (!resource.schema) file.report('missing-key', [], message);
    return undefined;
  }

  const found = { columns: [] as Column[], unread: [] };
  const fields = readFields(entries ?? [], fieldsPath, file.report, found);
  for (const column of found.columns) {
    const checks = readChecks(column, file);
    if (checks) column.field.checks = checks;
    const was = readWas(column, file.report);
    if (was) column.field.was = was;
  }
  const spelling = (name: string): string =>
    fields.find((field) => sameName(field.name, name))?.name ?? name;
  const table = compact({
    id,
    fields,
    ...readSettings(resource, spelling),
    ...(inCatalog && readStorage(resource)),
    kind: kind === 'TABLE' ? undefined : kind,
  });
  return { table, resource, keys, unmanaged, fieldsPath, ...found };
}

export function readSettings(
  resource: Pruned<TableResource>,
  spelling = (column: string): string => column,
): Omit<Table, 'id' | 'fields'> {
  const { timePartitioning: time, rangePartitioning: range, labels } = resource;
  return {
    description: resource.description || undefined,
    friendlyName: resource.friendlyName || undefined,
    labels: unlessEmpty(labels) as Table['labels'],
    timePartitioning: time
      ? compact({
          type: time.type?.toUpperCase() ?? 'DAY',
          field: time.field ? spelling(time.field) : undefined,
          expirationMs: toNumber(time.expirationMs),
        })
      : undefined,
    rangePartitioning:
      range?.field !== undefined && range.range
        ? {
            field: spelling(range.field),
            start: Number(range.range.start),
            end: Number(range.range.end),
            interval: Number(range.range.interval),
          }
        : undefined,
    clustering: present(resource.clustering?.fields)?.map(spelling),
    requirePartitionFilter:
      resource.requirePartitionFilter || time?.requirePartitionFilter || undefined,
    expirationTime: toNumber(resource.expirationTime),
    ...readKeys(resource.tableConstraints, spelling),
    deletionProtection: resource.deletionProtection ?? true,
  };
}
