import { UserError } from '@headrace/base';
import { type Field, fieldsFromJson, type Table, tableId, type TableName } from '@headrace/catalog';
import { type Cloud, explainCloudError, statusOf } from '../google/cloud';
import { request } from './api';

/** A table as BigQuery describes it. Its sizes leave out the streaming buffer. */
export interface LiveTable {
  type?: string;
  location?: string;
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
  tableConstraints?: { primaryKey?: { columns?: string[] } };
  requirePartitionFilter?: boolean;
  biglakeConfiguration?: object;
}

export const fullName = (cloud: Cloud, name: TableName): string =>
  `${name.project ?? cloud.project}.${tableId(name)}`;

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

export const getTable = (cloud: Cloud, name: TableName): Promise<LiveTable> =>
  request(
    { ...cloud, project: name.project ?? cloud.project },
    `/datasets/${name.dataset}/tables/${encodeURIComponent(name.table)}`,
  );

export async function describeTable(cloud: Cloud, name: TableName): Promise<LiveTable> {
  try {
    return await getTable(cloud, name);
  } catch (error) {
    if (statusOf(error) !== 404)
      throw explainCloudError(error, `read the table ${fullName(cloud, name)}`);
    throw new UserError(
      `The table ${fullName(cloud, name)} does not exist. A run never creates one: add its schema file and deploy the stack.`,
    );
  }
}
