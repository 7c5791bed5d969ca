import type { Field, FieldType, TableName } from '@headrace/catalog';
import { findTable, fullName, liveFields } from '../bigquery/live-table';
import { emptyFilter, identifier, literal } from '../bigquery/sql';
import type { Cloud } from '../google/cloud';
import { ROW } from '../warehouse/export-values';
import type { AuditDialect, StoredTable } from './dialect';

const SQL_TYPES: Partial<Record<FieldType, string>> = {
  INTEGER: 'INT64',
  FLOAT: 'FLOAT64',
  BOOLEAN: 'BOOL',
};

async function find(cloud: Cloud, name: TableName): Promise<StoredTable | undefined> {
  const live = await findTable(cloud, name);
  if (!live) return undefined;
  const [table, filter] = [identifier(fullName(cloud, name)), emptyFilter(live)];
  return {
    fields: liveFields(live) ?? [],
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
