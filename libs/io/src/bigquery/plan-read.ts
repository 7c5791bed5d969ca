import { listOf, UserError } from '@headrace/base';
import type { Field, FieldType } from '@headrace/catalog';
import type { Cloud } from '../google/cloud';
import { type Dialect, exportValues, findColumn, ROW } from '../warehouse/export-values';
import { partitionBounds } from '../warehouse/partitions';
import type { TableRead } from '../warehouse/warehouse';
import { fitsExtract, lackingColumns } from './live-columns';
import { describeTable, fullName, liveFields, type LiveTable } from './live-table';
import { refuseOutdatedFile } from './outdated-file';
import { columnOf, emptyFilter, identifier } from './sql';
import { withCurrentColumns } from './view-columns';

const AS_TEXT: Partial<Record<FieldType, (value: string) => string>> = {
  STRING: (value) => value,
  BYTES: (value) => `TO_BASE64(${value})`,
  // A cast is only promised to be close.
  FLOAT: (value) => `FORMAT('%.17g', ${value})`,
  // A project may have a default time zone of its own.
  TIMESTAMP: (value) => `CAST(DATETIME(${value}, 'UTC') AS STRING)`,
  JSON: (value) => `IF(${value} IS NULL, NULL, TO_JSON_STRING(${value}))`,
  GEOGRAPHY: (value) => `ST_ASTEXT(${value})`,
};

const aliased = (members: [string, string][]): string =>
  members.map(([key, value]) => `${value} AS ${identifier(key)}`).join(', ');

const BIGQUERY: Dialect = {
  identifier,
  text: ({ type }, value) => AS_TEXT[type]?.(value) ?? `CAST(${value} AS STRING)`,
  bound: (range, side) => `RANGE_${side.toUpperCase()}(${range})`,
  member: (record, name) => `${record}.${identifier(name)}`,
  record: (members) => `STRUCT(${aliased(members)})`,
  mapList: (list, item, value) =>
    `ARRAY(SELECT ${value} FROM UNNEST(${list}) AS ${item} WITH OFFSET AS ${item}_at ORDER BY ${item}_at)`,
};

function partitionFilter(
  read: TableRead,
  live: LiveTable,
  fields: Field[],
  table: string,
): string | undefined {
  const bounds = partitionBounds(read);
  if (!bounds) return undefined;
  const { column, first, last } = bounds;
  const found = column && findColumn(fields, column.name);
  const time = read.table.timePartitioning;
  const agrees = column
    ? found?.type === column.type && found.mode !== 'REPEATED'
    : live.timePartitioning?.type === time!.type && !live.timePartitioning.field;
  if (agrees) return `${columnOf(found?.name)} BETWEEN ${first} AND ${last}`;
  const by = column ? `the ${column.type} column ${column.name}` : `the ${time!.type} of ingestion`;
  throw new UserError(
    `${table} is not partitioned by ${by}, as its file says. Deploy the stack, or mend the schema file.`,
  );
}

export interface ReadPlan {
  live: LiveTable;
  /** The columns that read as NULL, because the table does not have them. */
  lacking: string[];
  /** Selects the rows in the form of an export. */
  query: string;
  /** Whether an extract job, which is free, gives the same rows. */
  isExtract: boolean;
}

export async function planRead(cloud: Cloud, read: TableRead): Promise<ReadPlan> {
  const table = fullName(cloud, read.name);
  const described = await describeTable(cloud, read.name);
  const isView = read.table.kind === 'VIEW' && described.type === 'VIEW';
  const live = isView ? await withCurrentColumns(cloud, table, described) : described;
  const fields = liveFields(live);
  if (!fields?.length)
    throw new UserError(`${table} is not a table with known columns. Name another.`);

  const lacking = lackingColumns(read.columns, fields, table);
  refuseOutdatedFile(read.table, { labels: live.labels, fields }, read.columns);
  // A table's new column is NULL in its old rows. A view's would have had values.
  if (isView && lacking.length) {
    throw new UserError(
      `The view ${table} has no column ${listOf(lacking, 'or')}. Deploy the stack, or run \`headrace schema types\` and build the pipeline again.`,
    );
  }
  const chosen = partitionFilter(read, live, fields, table);
  const filter = chosen ?? emptyFilter(live);
  const values = aliased(exportValues(BIGQUERY, read.columns, fields));
  const where = filter ? ` WHERE ${filter}` : '';
  // An extract misses rows that were just streamed, and takes no view or external table.
  const isStored = live.type === 'TABLE' && !live.streamingBuffer && !live.biglakeConfiguration;
  return {
    live,
    lacking,
    query: `SELECT ${values} FROM ${identifier(table)} AS ${ROW}${where}`,
    isExtract: isStored && !chosen && fitsExtract(read.columns, fields),
  };
}
