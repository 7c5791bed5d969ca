// Carries a local table's values to the names and types that its file declares with `was`.
import type { DuckDBConnection } from '@duckdb/node-api';
import { count, listOf, quote, UserError } from '@headrace/base';
import {
  type Carried,
  describeType,
  type Field,
  tableId,
  type TableName,
  type TableVerdict,
} from '@headrace/catalog';
import { retype } from './casts';
import { emptyValue, identifier, qualified } from './sql';

const VALUES_SHOWN = 5;

export const asArgument = (id: string): string => (id.includes(' ') ? `"${id}"` : id);

export const howToReset = (id: string): string =>
  `Or, to give up the local rows, run: headrace schema apply ${asArgument(id)} --reset`;

function carriedValue({ from, to }: Carried): string {
  const column = identifier(from.name);
  return from.type === to.type ? column : retype(from, to, column).value;
}

/** SQL for a column of the file, from a row of the stored table. */
export function storedValue({ carried, migrated }: TableVerdict, field: Field): string {
  const column = carried.find(({ to }) => to.name === field.name);
  if (column) return carriedValue(column);
  const isStored = migrated.fields.some(({ name }) => name === field.name);
  return isStored ? identifier(field.name) : emptyValue(field);
}

async function whyLost(
  connection: DuckDBConnection,
  name: TableName,
  { from, to }: Carried,
): Promise<string[]> {
  const column = identifier(from.name);
  const found = await connection.runAndReadAll(
    `SELECT left(CAST(${column} AS VARCHAR), 200) AS value, sum(count(*)) OVER () FROM ${qualified(name)}
     WHERE ${retype(from, to, column).isLost} GROUP BY 1 ORDER BY 1 LIMIT ${VALUES_SHOWN}`,
  );
  const rows = found.getRows();
  if (!rows[0]) return [];
  const change = `${quote(from.name)} from ${describeType(from)} to ${describeType(to)}`;
  const values = listOf(rows.map(([value]) => quote(value)));
  return [
    `In ${count(Number(rows[0][1]), 'row')}, casting ${change} and back would not give the same value: ${values}.`,
  ];
}

/** Fails, and shows the values, unless every one survives its cast. */
export async function proveCasts(
  connection: DuckDBConnection,
  name: TableName,
  carried: readonly Carried[],
): Promise<void> {
  const faults: string[] = [];
  for (const column of carried.filter(({ from, to }) => from.type !== to.type))
    faults.push(...(await whyLost(connection, name, column)));
  if (faults.length === 0) return;
  throw new UserError(
    [
      `The local table ${tableId(name)} cannot be migrated without loss. No table was changed.`,
      ...faults,
      `Mend those values first, or choose a type that holds them. ${howToReset(tableId(name))}`,
    ].join('\n\n'),
  );
}
