import { UserError } from '@headrace/base';
import {
  type Field,
  fieldsFromJson,
  isTemporaryColumn,
  type Table,
  tableId,
  type TableName,
} from '@headrace/catalog';
import { type Cloud, explainCloudError, statusOf } from '../google/cloud';
import { request } from './api';

/** How many tables are asked about at a time. */
export const TABLES_AT_ONCE = 16;

/** A table as BigQuery describes it. Its sizes leave out the streaming buffer. */
export interface LiveTable {
  type?: string;
  etag?: string;
  location?: string;
  labels?: Record<string, string>;
  resourceTags?: Record<string, string>;
  expirationTime?: string;
  numPartitions?: string;
  clustering?: { fields?: string[] };
  schema?: { fields?: unknown[] };
  numRows?: string;
  numBytes?: string;
  creationTime?: string;
  lastModifiedTime?: string;
  streamingBuffer?: { estimatedRows?: string; estimatedBytes?: string };
  timePartitioning?: {
    type?: string;
    field?: string;
    expirationMs?: string;
    requirePartitionFilter?: boolean;
  };
  rangePartitioning?: { field: string; range?: { start?: string; end: string; interval: string } };
  tableConstraints?: {
    primaryKey?: { columns?: string[] };
    foreignKeys?: {
      referencedTable?: { datasetId: string; tableId: string };
      columnReferences?: { referencingColumn: string; referencedColumn: string }[];
    }[];
  };
  requirePartitionFilter?: boolean;
  biglakeConfiguration?: object;
}

export const fullName = (cloud: Cloud, name: TableName): string =>
  `${name.project ?? cloud.project}.${tableId(name)}`;

/** A table as a job's configuration names it. */
export const tableReference = (cloud: Cloud, name: TableName): object => ({
  projectId: name.project ?? cloud.project,
  datasetId: name.dataset,
  tableId: name.table,
});

export const liveFields = ({ schema }: LiveTable): Field[] | undefined =>
  fieldsFromJson(JSON.stringify(schema?.fields ?? []));

export const rowCount = ({ numRows = '0', streamingBuffer }: LiveTable): number =>
  Number(numRows) + Number(streamingBuffer?.estimatedRows ?? 0);

/** The table, with the live one's key and partitioning where it has none of its own. */
export function completeTable(table: Table, live: LiveTable): Table {
  const whole = { ...table };
  const key = live.tableConstraints?.primaryKey?.columns;
  if (!table.primaryKey && key?.length) whole.primaryKey = key;
  if (table.timePartitioning || table.rangePartitioning) return whole;
  const { timePartitioning: time, rangePartitioning: ranges } = live;
  if (time) whole.timePartitioning = { type: time.type ?? 'DAY', field: time.field };
  if (ranges?.range) {
    const { start = 0, end, interval } = ranges.range;
    const range = { start: Number(start), end: Number(end), interval: Number(interval) };
    // Rounded bounds would name other partitions than the table has.
    if (Object.values(range).every(Number.isSafeInteger))
      whole.rangePartitioning = { field: ranges.field, ...range };
  }
  return whole;
}

/** The live table as far as a migration depends on it. */
export function storedTable(id: string, live: LiveTable): Table {
  const fields = live.schema?.fields?.length ? liveFields(live) : [];
  if (!fields)
    throw new UserError(
      `${id} has columns that Headrace cannot read. \`headrace schema import\` names them.`,
    );
  const foreignKeys = live.tableConstraints?.foreignKeys?.map(
    ({ referencedTable: other, columnReferences = [] }) => ({
      table: `${other?.datasetId}.${other?.tableId}`,
      columns: columnReferences.map((each) => ({
        from: each.referencingColumn,
        to: each.referencedColumn,
      })),
    }),
  );
  return completeTable(
    {
      id,
      fields,
      foreignKeys,
      labels: live.labels,
      clustering: live.clustering?.fields,
      kind: live.type === 'TABLE' ? undefined : live.type,
      requirePartitionFilter:
        live.requirePartitionFilter || live.timePartitioning?.requirePartitionFilter || undefined,
      deletionProtection: true,
    },
    live,
  );
}

export const tableResource = ({ dataset, table }: TableName): string =>
  `/datasets/${dataset}/tables/${encodeURIComponent(table)}`;

export const getTable = (cloud: Cloud, name: TableName): Promise<LiveTable> =>
  request({ ...cloud, project: name.project ?? cloud.project }, tableResource(name));

export const findTable = (cloud: Cloud, name: TableName): Promise<LiveTable | undefined> =>
  getTable(cloud, name).catch((error: unknown) => {
    if (statusOf(error) === 404) return undefined;
    throw explainCloudError(error, `read the table ${fullName(cloud, name)}`);
  });

/** The table that a run reads or writes. */
export async function describeTable(cloud: Cloud, name: TableName): Promise<LiveTable> {
  const live = await findTable(cloud, name);
  if (!live)
    throw new UserError(
      `The table ${fullName(cloud, name)} does not exist. A run never creates one: add its schema file and deploy the stack.`,
    );
  // A run would take a parked column for one that the table lacks, and go on without its values.
  if (live.schema?.fields?.some((field) => isTemporaryColumn((field as Field).name)))
    throw new UserError(
      `A deploy is migrating the columns of ${fullName(cloud, name)}. Run again when it has ended. If it has failed, deploy again first.`,
    );
  return live;
}
