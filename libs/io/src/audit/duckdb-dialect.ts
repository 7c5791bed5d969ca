import { existsSync } from 'node:fs';
import type { DuckDBType } from '@duckdb/node-api';
import Big from 'big.js';
import { type Field, type FieldType, type Table, type TableName } from '@headrace/catalog';
import { connect, noWarehouse } from '../duckdb/connection';
import { existingId } from '../duckdb/ledger';
import { identifier, literal, qualified } from '../duckdb/sql';
import { findColumn } from '../warehouse/export-values';
import { type AuditDialect, scaleOf, type StoredTable } from './dialect';

type Api = typeof import('@duckdb/node-api');

const SQL_TYPES: Partial<Record<FieldType, string>> = {
  INTEGER: 'HUGEINT',
  FLOAT: 'DOUBLE',
  STRING: 'VARCHAR',
  BYTES: 'BLOB',
  TIMESTAMP: 'TIMESTAMPTZ',
  DATETIME: 'TIMESTAMP',
};

function typeOf(type: DuckDBType, file: Field | undefined): FieldType {
  const name = type.alias ?? String(type);
  if (name === 'VARCHAR' && /^(BIGNUMERIC|GEOGRAPHY|INTERVAL)$/.test(file?.type ?? ''))
    return file!.type;
  if (/^U?(TINYINT|SMALLINT|BIGINT)$/.test(name)) return 'INTEGER';
  if (name === 'TIMESTAMP WITH TIME ZONE') return 'TIMESTAMP';
  return (Object.entries(SQL_TYPES).find(([, sql]) => sql === name)?.[0] ?? name) as FieldType;
}

/** From DuckDB's own types, since another program may have made or altered the table. */
function fieldOf(name: string, type: DuckDBType, known: readonly Field[], api: Api): Field {
  const file = findColumn(known, name);
  const item = type instanceof api.DuckDBListType ? type.valueType : type;
  const mode = item === type ? 'NULLABLE' : 'REPEATED';
  if (item instanceof api.DuckDBDecimalType)
    return { name, mode, type: 'NUMERIC', precision: item.width, scale: item.scale };
  if (!(item instanceof api.DuckDBStructType)) return { name, mode, type: typeOf(item, file) };
  const fields = item.entryNames.map((member, at) =>
    fieldOf(member, item.entryTypes[at]!, file?.fields ?? [], api),
  );
  return { name, mode, type: 'RECORD', fields };
}

async function find(path: string, name: TableName, file?: Table): Promise<StoredTable | undefined> {
  if (!existsSync(path)) throw noWarehouse(path);
  const api = await import('@duckdb/node-api');
  const { connection, close } = await connect(path, 'READ_ONLY');
  try {
    if (!(await existingId(connection, name))) return undefined;
    const empty = await connection.run(`FROM ${qualified(name)} LIMIT 0`);
    const fields = empty
      .columnNames()
      .map((column, at) => fieldOf(column, empty.columnType(at), file?.fields ?? [], api));
    return { fields, source: () => qualified(name) };
  } finally {
    close();
  }
}

/** A NUL would end the statement. */
const textOf = (text: string): string => `(${literal(text).replaceAll('\0', "' || chr(0) || '")})`;

const BIG_SCALE = 38;

/** A decimal's text as a whole number of 10^-38, for which DuckDB has a type. NULL for other text. */
const inUnits = (text: string): string =>
  `CASE WHEN regexp_full_match(${text}, '-?\\d+(\\.\\d{0,${BIG_SCALE}}0*)?')
    THEN CAST(regexp_replace(split_part(${text}, '.', 1) || rpad(split_part(${text}, '.', 2), ${BIG_SCALE}, '0'), '^-0+$', '0') AS BIGNUM) END`;

function constant(field: Field, text: string): string {
  const { type } = field;
  if (type === 'BYTES') return `from_base64(${textOf(text)})`;
  if (type === 'BIGNUMERIC')
    return `CAST('${Big(text).times(`1e${BIG_SCALE}`).toFixed()}' AS BIGNUM)`;
  const sql = type === 'NUMERIC' ? `DECIMAL(38, ${scaleOf(field)})` : (SQL_TYPES[type] ?? type);
  return `CAST(${textOf(text)} AS ${sql})`;
}

export const duckDbDialect = (path: string): AuditDialect => ({
  find: (name, file) => find(path, name, file),
  billsByColumn: false,
  identifier,
  member: (record, name) => `${record}[${literal(name)}]`,
  least: (list, item, value) => `list_min(list_transform(${list}, lambda ${item}: ${value}))`,
  text: ({ type }, value) =>
    type === 'BYTES' ? `to_base64(${value})` : `CAST(${value} AS VARCHAR)`,
  comparable: ({ type }, value) => (type === 'BIGNUMERIC' ? inUnits(value) : value),
  constant,
  notANumber({ type }, value) {
    if (type === 'BIGNUMERIC') return `(${inUnits(value)}) IS NULL`;
    return type === 'FLOAT' ? `isnan(${value})` : undefined;
  },
  matches: (value, pattern) => `regexp_matches(${value}, ${textOf(pattern)})`,
  // As text, 1.50 and 1.5 would differ.
  key: ({ type }, value) =>
    type.endsWith('NUMERIC')
      ? `coalesce(CAST(${inUnits(`CAST(${value} AS VARCHAR)`)} AS VARCHAR), '?' || ${value})`
      : value,
  samples: (condition, texts, most) =>
    `min(CASE WHEN ${condition} THEN CAST(json_array(${texts.join(', ')}) AS VARCHAR) END, ${most})`,
});
