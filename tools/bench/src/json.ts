import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Bench, MILLION } from './bench';
import { type Result, sideBySide, timesAsLong } from './measure';
import { assertSameRows, sqlText } from './peers';
import { seededRandom, writeLines } from './seeded-data';

const FIELDS = [
  { name: 'id', type: 'INTEGER', mode: 'REQUIRED' },
  { name: 'placed_on', type: 'DATE' },
  { name: 'amount', type: 'NUMERIC', precision: '12', scale: '2' },
  { name: 'paid', type: 'BOOLEAN' },
  {
    name: 'customer',
    type: 'RECORD',
    fields: ['name', 'city'].map((name) => ({ name, type: 'STRING' })),
  },
  { name: 'tags', type: 'STRING', mode: 'REPEATED' },
];
const DUCKDB_COLUMNS = `{id: 'BIGINT', placed_on: 'DATE', amount: 'DECIMAL(12, 2)', paid: 'BOOLEAN',
  customer: 'STRUCT(name VARCHAR, city VARCHAR)', tags: 'VARCHAR[]'}`;
const CITIES = ['Köln', 'Lyon', 'Leeds', 'Porto', 'Gdańsk'];
const TAGS = ['new', 'gift', 'express'];

function writeOrders(path: string): string {
  const random = seededRandom(1);
  const below = (limit: number): number => Math.floor(random() * limit);
  return writeLines(path, '', MILLION, (id) => {
    const order = {
      id,
      placed_on: new Date(Date.UTC(2025, 0, 1 + below(365))).toISOString().slice(0, 10),
      amount: below(100_000) / 100,
      paid: random() < 0.9,
      customer: { name: `Customer ${below(100_000)}`, city: CITIES[below(CITIES.length)] },
      tags: TAGS.slice(below(TAGS.length + 1)),
    };
    return `${JSON.stringify(order)}\n`;
  });
}

export async function jsonBenchmarks(folder: string): Promise<Result[]> {
  const bench = new Bench(folder);
  const input = writeOrders(join(folder, 'orders.jsonl'));
  const schemas = join(folder, 'json-schemas');
  mkdirSync(join(schemas, 'tables/bench'), { recursive: true });
  writeFileSync(join(schemas, 'tables/bench/orders.json'), JSON.stringify(FIELDS));

  const flags = ['--input-json', input, '--table', 'bench.orders', '--schemas', schemas];
  const statement = `CREATE TABLE orders AS FROM read_json(${sqlText(input)}, columns = ${DUCKDB_COLUMNS})`;
  const load = sideBySide(
    5,
    () => bench.run(['json-load', ...flags]),
    () => bench.duckDb(statement),
  );
  await assertSameRows(bench.files, 'FROM ours.bench.orders', 'FROM theirs.orders');
  return [
    timesAsLong('json-load of 1M nested rows, against DuckDB’s own load', ...load, { atMost: 3 }),
  ];
}
