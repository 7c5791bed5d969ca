import type { DuckDBConnection } from '@duckdb/node-api';
import { UserError } from '@headrace/base';
import { type FieldType, tableId } from '@headrace/catalog';
import { type Dialect, exportValues, findColumn, ROW } from '../warehouse/export-values';
import { partitionBounds } from '../warehouse/partitions';
import type { TableRead } from '../warehouse/warehouse';
import { asArgument, storedValue } from './carry';
import { proveChange, warningsFor } from './judge-change';
import { readEntry } from './ledger';
import { identifier, literal, qualified } from './sql';

const DUCKDB: Dialect = {
  identifier,
  text: ({ type }, value) =>
    type === 'BYTES'
      ? `to_base64(${value})`
      : `CAST(${type === 'TIMESTAMP' ? `make_timestamp(epoch_us(${value}))` : value} AS VARCHAR)`,
  bound: (range, side) => `${range}['${side}']`,
  member: (record, name) => `${record}[${literal(name)}]`,
  record: (members) => `{${members.map(([key, value]) => `'${key}': ${value}`).join(', ')}}`,
  mapList: (list, item, value) => `list_transform(${list}, lambda ${item}: ${value})`,
};

/** Their text needs no quotes, which makes it quicker to write and to read. */
const BARE_TYPES: FieldType[] = ['INTEGER', 'FLOAT', 'NUMERIC', 'BOOLEAN', 'DATE'];

export interface ExportQuery {
  /** One for each column: bare text or JSON, so never with a tab or a line break. */
  cells: string[];
  from: string;
  where: string;
  warnings: string[];
}

export const howToCreate = ({ name }: TableRead): string =>
  `Load it with \`headrace run csv-load --input-csv FILE --table ${asArgument(tableId(name))}\`, or create it empty with \`headrace schema apply\`.`;

/** Reads a table as it would be once it had been brought in line with its file. */
export async function exportQuery(
  connection: DuckDBConnection,
  read: TableRead,
): Promise<ExportQuery> {
  const id = tableId(read.name);
  const bounds = partitionBounds(read);
  if (bounds && !bounds.column) {
    throw new UserError(
      `${id} is partitioned by ingestion time, which the local warehouse does not record. Read the whole table, or run on BigQuery.`,
    );
  }
  const entry = await readEntry(connection, read.name);
  if (!entry) throw new UserError(`The local warehouse has no table ${id}. ${howToCreate(read)}`);
  const verdict = await proveChange(connection, entry, read);
  if (verdict.changes.some(({ approved }) => approved)) {
    throw new UserError(
      `The local table ${id} has yet to take an approved change, and a read changes nothing. Run \`headrace schema apply ${asArgument(id)}\` first.`,
    );
  }
  const stored = verdict.migrated.fields;
  const carried = stored.map(
    (field) => `${storedValue(verdict, field)} AS ${identifier(field.name)}`,
  );
  const table = qualified(read.name);
  const cells = exportValues(DUCKDB, read.columns, stored).map(([, value], index) => {
    const { type, mode } = read.columns[index]!;
    return BARE_TYPES.includes(type) && mode !== 'REPEATED' ? value : `to_json(${value})`;
  });
  const column = bounds && identifier(findColumn(stored, bounds.column!.name)!.name);
  return {
    cells,
    from: `FROM ${verdict.carried.length ? `(SELECT ${carried.join(', ')} FROM ${table})` : table} AS ${ROW}`,
    warnings: warningsFor(verdict),
    where: bounds ? `WHERE ${ROW}.${column} BETWEEN ${bounds.first} AND ${bounds.last}` : '',
  };
}
