import type { DuckDBConnection, DuckDBType, DuckDBValue } from '@duckdb/node-api';
import { messageOf, UserError } from '@headrace/base';
import { plainInteger } from '../warehouse/plain-values';
import type { JsonPlaces, QueryPage, QueryValue } from '../warehouse/warehouse';

type Api = typeof import('@duckdb/node-api');

/** Numbers that a double cannot hold exactly become text; times are ISO 8601 and bytes base64. */
function plainValue(value: DuckDBValue, api: Api): QueryValue {
  const plain = (item: DuckDBValue): QueryValue => plainValue(item, api);
  if (typeof value === 'bigint') return plainInteger(value);
  if (typeof value === 'number') return Number.isFinite(value) ? value : String(value);
  if (value === null || typeof value !== 'object') return value;
  if (value instanceof api.DuckDBListValue || value instanceof api.DuckDBArrayValue) {
    return value.items.map(plain);
  }
  if (value instanceof api.DuckDBStructValue) {
    return Object.fromEntries(
      Object.entries(value.entries).map(([key, item]) => [key, plain(item)]),
    );
  }
  if (value instanceof api.DuckDBBlobValue) return Buffer.from(value.bytes).toString('base64');
  if (value instanceof api.DuckDBDecimalValue) {
    return value.scale
      ? String(value)
          .replace(/\.?0*$/, '')
          .replace(/^(-?)(?=\.|$)/, '$10')
      : String(value);
  }
  if (value instanceof api.DuckDBTimestampTZValue) {
    return `${plain(new api.DuckDBTimestampValue(value.micros)) as string}Z`;
  }
  if (value instanceof api.DuckDBTimestampValue) return String(value).replace(' ', 'T');
  return String(value);
}

function jsonPlaces(type: DuckDBType, api: Api): JsonPlaces {
  if (type instanceof api.DuckDBListType) return jsonPlaces(type.valueType, api);
  if (!(type instanceof api.DuckDBStructType)) return type.alias === 'JSON';
  return Object.fromEntries(
    type.entryNames.map((name, at) => [name, jsonPlaces(type.entryTypes[at]!, api)]),
  );
}

function hintFor(sql: string, message: string): string {
  if (/read-only mode/.test(message)) return '\n`headrace query` only reads.';
  return sql.includes('`') && /^Parser Error|`/.test(message)
    ? '\nA local query is in DuckDB’s dialect, which has no backticks. Only a view’s own SQL is GoogleSQL.'
    : '';
}

export async function* queryPages(
  connection: DuckDBConnection,
  sql: string,
): AsyncGenerator<QueryPage> {
  const api = await import('@duckdb/node-api');
  try {
    await connection.run(`SET TimeZone = 'UTC'`);
    // Not streamed: a streamed result that fails part of the way just ends, like a complete one.
    const result = await connection.run(sql);
    const columns = result.deduplicatedColumnNames();
    yield { columns, json: result.columnTypes().map((type) => jsonPlaces(type, api)), rows: [] };
    for await (const rows of result.yieldRows()) {
      yield { columns, rows: rows.map((row) => row.map((value) => plainValue(value, api))) };
    }
  } catch (error) {
    const hint = hintFor(sql, messageOf(error));
    throw new UserError(`The query failed. ${messageOf(error)}${hint}`, { cause: error });
  }
}

/** @param source What follows FROM. */
export async function countRows(connection: DuckDBConnection, source: string): Promise<number> {
  return Number(
    (await connection.runAndReadAll(`SELECT count(*) FROM ${source}`)).getRows()[0]![0],
  );
}
