import { fieldsFromJson, type Table } from '@headrace/catalog';

export interface LiveDataset {
  location: string;
  defaultTableExpirationMs?: string;
  defaultPartitionExpirationMs?: string;
}

/** As `tables.get` gives it, with its 64-bit numbers as text. */
export interface LiveTable {
  type?: string;
  schema?: { fields?: unknown[] };
  description?: string;
  friendlyName?: string;
  labels?: Record<string, string>;
  timePartitioning?: { type: string; field?: string; expirationMs?: string };
  rangePartitioning?: { field: string; range: Record<'start' | 'end' | 'interval', string> };
  clustering?: { fields: string[] };
  requirePartitionFilter?: boolean;
  expirationTime?: string;
}

/** An expiry that the file leaves out may come from the dataset's default, and is no difference. */
const expiry = (live?: string, inFile?: number, inherited?: string): number | undefined =>
  live === undefined || (inFile === undefined && inherited) ? undefined : Number(live);

/** The live table in the catalog's form, without what its file has no say in. */
export function asCatalogTable(
  live: LiveTable,
  file: Table,
  dataset: LiveDataset,
): Table | undefined {
  const fields = live.schema?.fields?.length
    ? fieldsFromJson(JSON.stringify(live.schema.fields))
    : [];
  if (!fields) return undefined;
  const { timePartitioning: time, rangePartitioning: range } = live;
  return {
    id: file.id,
    fields,
    description: live.description || undefined,
    friendlyName: live.friendlyName || undefined,
    // The environment and Terraform add labels of their own.
    labels:
      file.labels &&
      Object.fromEntries(Object.entries(live.labels ?? {}).filter(([key]) => key in file.labels!)),
    timePartitioning: time && {
      ...time,
      expirationMs: expiry(
        time.expirationMs,
        file.timePartitioning?.expirationMs,
        dataset.defaultPartitionExpirationMs,
      ),
    },
    rangePartitioning: range && {
      field: range.field,
      start: Number(range.range.start),
      end: Number(range.range.end),
      interval: Number(range.range.interval),
    },
    clustering: live.clustering?.fields,
    requirePartitionFilter: live.requirePartitionFilter || undefined,
    expirationTime: expiry(
      live.expirationTime,
      file.expirationTime,
      dataset.defaultTableExpirationMs,
    ),
    deletionProtection: file.deletionProtection,
  };
}
