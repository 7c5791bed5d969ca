import { type Field, fieldsFromJson, type FieldType, type TableName } from '@headrace/catalog';
import { request } from '../bigquery/api';
import { fullName, type LiveTable } from '../bigquery/live-table';
import { literal as quoted } from '../bigquery/sql';
import { type Cloud, explainCloudError, statusOf } from '../google/cloud';
import { ROW } from '../warehouse/export-values';
import type { AuditDialect, StoredTable } from './dialect';

const SQL_TYPES: Partial<Record<FieldType, string>> = {
  INTEGER: 'INT64',
  FLOAT: 'FLOAT64',
  BOOLEAN: 'BOOL',
};

/** A quoted string cannot hold a line break as it is. */
const literal = (text: string): string =>
  quoted(text).replaceAll('\n', '\\n').replaceAll('\r', '\\r');
const identifier = (name: string): string => `\`${literal(name).slice(1, -1)}\``;

function emptyFilter(live: LiveTable): string | undefined {
  const { timePartitioning: time, rangePartitioning: range } = live;
  if (!live.requirePartitionFilter && !time?.requirePartitionFilter) return undefined;
  const name = (range ?? time)?.field;
  const column = name === undefined ? '_PARTITIONTIME' : `${ROW}.${identifier(name)}`;
  const pivot = range ? '0' : "'2000-01-01'";
  return `${column} IS NULL OR ${column} < ${pivot} OR ${column} >= ${pivot}`;
}

function findTable(cloud: Cloud, name: TableName): Promise<LiveTable | undefined> {
  const path = `/datasets/${name.dataset}/tables/${encodeURIComponent(name.table)}`;
  return request<LiveTable>({ ...cloud, project: name.project ?? cloud.project }, path).catch(
    (error: unknown) => {
      if (statusOf(error) === 404) return undefined;
      throw explainCloudError(error, `read the table ${fullName(cloud, name)}`);
    },
  );
}

async function find(cloud: Cloud, name: TableName): Promise<StoredTable | undefined> {
  const live = await findTable(cloud, name);
  if (!live) return undefined;
  const [table, filter] = [identifier(fullName(cloud, name)), emptyFilter(live)];
  return {
    fields: fieldsFromJson(JSON.stringify(live.schema?.fields ?? [])) ?? [],
    source(columns) {
      const values = columns.map((column) => `${ROW}.${identifier(column.name)}`).join(', ');
      return filter ? `(SELECT ${values} FROM ${table} AS ${ROW} WHERE ${filter})` : table;
    },
  };
}

/** Rules tell letter cases apart, and BigQuery refuses a pattern on a column with a collation. */
const comparable = ({ collation }: Field, value: string): string =>
  collation ? `COLLATE(${value}, '')` : value;

const text = (field: Field, value: string): string =>
  field.type === 'BYTES' ? `TO_BASE64(${value})` : `CAST(${comparable(field, value)} AS STRING)`;

function constant({ type }: Field, value: string): string {
  if (type === 'STRING') return literal(value);
  if (type === 'BYTES') return `FROM_BASE64(${literal(value)})`;
  return `CAST(${literal(value)} AS ${SQL_TYPES[type] ?? type})`;
}

export const bigQueryDialect = (cloud: Cloud): AuditDialect => ({
  find: (name) => find(cloud, name),
  billsByColumn: true,
  identifier,
  member: (record, name) => `${record}.${identifier(name)}`,
  least: (list, item, value) => `(SELECT MIN(${value}) FROM UNNEST(${list}) AS ${item})`,
  text,
  comparable,
  constant,
  notANumber: ({ type }, value) => (type === 'FLOAT' ? `IS_NAN(${value})` : undefined),
  matches: (value, pattern) => `REGEXP_CONTAINS(${value}, ${literal(pattern)})`,
  // The optimiser trusts declared keys, and removes joins on them. Nothing is declared of this text.
  key: (field, value) => `('key ' || ${text(field, value)})`,
  samples: (condition, texts, most) => {
    // The filler sorts last. The emulator cannot join IGNORE NULLS with ORDER BY and LIMIT.
    const sample = `IF(${condition}, TO_JSON_STRING([${texts.join(', ')}]), '~')`;
    return `ARRAY_AGG(${sample} ORDER BY ${sample} LIMIT ${most})`;
  },
});
