import { type Field, type FieldType, sameName, type TableName } from '@headrace/catalog';
import { ABSENT, shardColumns } from '../warehouse/merge';
import type { Load } from '../warehouse/warehouse';

export const identifier = (name: string): string => `"${name.replaceAll('"', '""')}"`;
export const literal = (text: string): string => `'${text.replaceAll("'", "''")}'`;

/** DuckDB names a database after its file, which clashes with a dataset of that name. This cannot. */
export const DATABASE = identifier('local warehouse');

export const qualified = ({ dataset, table }: TableName): string =>
  `${DATABASE}.${identifier(dataset)}.${identifier(table)}`;

const PLAIN_TYPES: Partial<Record<FieldType, string>> = {
  BYTES: 'BLOB',
  INTEGER: 'BIGINT',
  FLOAT: 'DOUBLE',
  BOOLEAN: 'BOOLEAN',
  TIMESTAMP: 'TIMESTAMPTZ',
  DATE: 'DATE',
  TIME: 'TIME',
  DATETIME: 'TIMESTAMP',
  JSON: 'JSON',
};

/** What a shard holds as text, at any depth. */
const DECODERS: Partial<Record<FieldType, (text: string) => string>> = {
  BYTES: (text) => `from_base64(${text})`,
  JSON: (text) => `CAST(${text} AS JSON)`,
};

const MAX_DECIMAL_DIGITS = 38;

function elementType(field: Field, inShard: boolean): string {
  const { type, precision, scale = 0 } = field;
  if (inShard && type in DECODERS) return 'VARCHAR';
  if (type === 'RECORD') {
    const members = field.fields!.map(
      (child) => `${identifier(child.name)} ${columnType(child, inShard)}`,
    );
    return `STRUCT(${members.join(', ')})`;
  }
  if (type === 'RANGE') {
    const bound = PLAIN_TYPES[field.rangeElementType!];
    return `STRUCT("start" ${bound}, "end" ${bound})`;
  }
  if (precision !== undefined && precision <= MAX_DECIMAL_DIGITS) {
    return `DECIMAL(${precision}, ${scale})`;
  }
  // What DuckDB has no exact type for (BIGNUMERIC, GEOGRAPHY, INTERVAL) is kept as text.
  return type === 'NUMERIC' ? 'DECIMAL(38, 9)' : (PLAIN_TYPES[type] ?? 'VARCHAR');
}

export function columnType(field: Field, inShard = false): string {
  return elementType(field, inShard) + (field.mode === 'REPEATED' ? '[]' : '');
}

export const columnList = (fields: readonly Field[]): string =>
  fields
    .map(
      (field) =>
        `${identifier(field.name)} ${columnType(field)}${field.mode === 'REQUIRED' ? ' NOT NULL' : ''}`,
    )
    .join(', ');

export const createTable = (name: TableName, fields: readonly Field[]): string =>
  `CREATE OR REPLACE TABLE ${qualified(name)} (${columnList(fields)})`;

const holdsEncoded = (field: Field): boolean =>
  field.type in DECODERS || (field.fields?.some(holdsEncoded) ?? false);

function decoding(field: Field, value: string, depth = 0): string {
  if (!holdsEncoded(field)) return value;
  if (field.mode === 'REPEATED') {
    const item = identifier(`item.${depth}`);
    return `list_transform(${value}, lambda ${item}: ${decoding({ ...field, mode: 'REQUIRED' }, item, depth + 1)})`;
  }
  if (!field.fields) return DECODERS[field.type]!(value);
  const members = field.fields.map(
    (child) =>
      `${identifier(child.name)} := ${decoding(child, `${value}[${literal(child.name)}]`, depth)}`,
  );
  return `CASE WHEN ${value} IS NOT NULL THEN struct_pack(${members.join(', ')}) END`;
}

/** What a column that the pipeline does not write, or that is new, holds. */
export const emptyValue = ({ mode }: Field): string => (mode === 'REPEATED' ? '[]' : 'NULL');

/** The most digits that DuckDB keeps in 64 bits. It reads text into a wider decimal eight times as slowly. */
const QUICK_DECIMAL_DIGITS = 18;

function fromShard(field: Field, column: string): string {
  const type = columnType(field, true);
  const cast = `CAST(${column} AS ${type})`;
  const [, digits, scale] = /^DECIMAL\((\d+), (\d+)\)$/.exec(type) ?? [];
  const isSlow = Number(digits) > QUICK_DECIMAL_DIGITS && Number(scale) < QUICK_DECIMAL_DIGITS;
  if (!isSlow) return cast;
  return `coalesce(TRY_CAST(${column} AS DECIMAL(${QUICK_DECIMAL_DIGITS}, ${scale}))::${type}, ${cast})`;
}

/** A load's rows with the table's columns, and after them a merge's `ABSENT`. */
export function selectShards(load: Load): string {
  const { table, write, shards } = load;
  const columns = shardColumns(load);
  const values = [...table.fields, ...(write === 'merge' ? [ABSENT] : [])].map((field) => {
    const index = columns.findIndex((column) => sameName(column.name, field.name));
    const value =
      index < 0
        ? `CAST(${emptyValue(field)} AS ${columnType(field)})`
        : decoding(field, fromShard(field, `shards.c${index}`));
    return `${value} AS ${identifier(field.name)}`;
  });
  return `SELECT ${values.join(', ')}
    FROM read_parquet([${shards.map(literal).join(', ')}], hive_partitioning = false) AS shards`;
}
