import { join } from 'node:path';
import { Bench, MILLION } from './bench';
import { type Result, sideBySide, timesAsLong } from './measure';
import { assertSameRows, sqlText } from './peers';
import { seededRandom, writeLines } from './seeded-data';

const SHARED_FIELDS = [
  { name: 'id', type: 'INTEGER', mode: 'REQUIRED' },
  { name: 'placed_on', type: 'DATE' },
  { name: 'amount', type: 'NUMERIC', precision: '12', scale: '2' },
  { name: 'paid', type: 'BOOLEAN' },
];
const SHARED_COLUMNS = `id: 'BIGINT', placed_on: 'DATE', amount: 'DECIMAL(12, 2)', paid: 'BOOLEAN'`;
const CUSTOMER_FIELDS = ['name', 'city'].map((name) => ({ name, type: 'STRING' }));
const CITIES = ['Köln', 'Lyon', 'Leeds', 'Porto', 'Gdańsk'];
const TAGS = ['new', 'gift', 'express'];

/** What an order has besides the shared fields: for the schema file, for DuckDB, and as values. */
interface Layout {
  name: string;
  fields: object[];
  columns: string;
  values(customer: object, tags: string[]): object;
}

const LAYOUTS: Layout[] = [
  {
    name: 'flat',
    fields: CUSTOMER_FIELDS,
    columns: `name: 'VARCHAR', city: 'VARCHAR'`,
    values: (customer) => customer,
  },
  {
    name: 'nested',
    fields: [
      { name: 'customer', type: 'RECORD', fields: CUSTOMER_FIELDS },
      { name: 'tags', type: 'STRING', mode: 'REPEATED' },
    ],
    columns: `customer: 'STRUCT(name VARCHAR, city VARCHAR)', tags: 'VARCHAR[]'`,
    values: (customer, tags) => ({ customer, tags }),
  },
];

function writeOrders(path: string, { values }: Layout): string {
  const random = seededRandom(1);
  const below = (limit: number): number => Math.floor(random() * limit);
  return writeLines(path, '', MILLION, (id) => {
    const order = {
      id,
      placed_on: new Date(Date.UTC(2025, 0, 1 + below(365))).toISOString().slice(0, 10),
      amount: below(100_000) / 100,
      paid: random() < 0.9,
      ...values(
        { name: `Customer ${below(100_000)}`, city: CITIES[below(CITIES.length)] },
        TAGS.slice(below(TAGS.length + 1)),
      ),
    };
    return `${JSON.stringify(order)}\n`;
  });
}

async function loadBenchmark(folder: string, layout: Layout): Promise<Result> {
  const bench = new Bench(folder);
  const input = writeOrders(join(folder, 'orders.jsonl'), layout);
  const fields = [...SHARED_FIELDS, ...layout.fields];
  const flags = ['--input-json', input, ...bench.intoTable('orders', fields)];
  const columns = `{${SHARED_COLUMNS}, ${layout.columns}}`;
  const statement = `CREATE TABLE orders AS FROM read_json(${sqlText(input)}, columns = ${columns})`;
  const load = sideBySide(
    5,
    () => bench.run(['json-load', ...flags]),
    () => bench.duckDb(statement),
  );
  await assertSameRows(bench.files, 'FROM ours.bench.orders', 'FROM theirs.orders');
  const title = `json-load of 1M ${layout.name} rows, against DuckDB’s own load`;
  return timesAsLong(title, ...load, { atMost: 3 });
}

export async function jsonBenchmarks(folder: string): Promise<Result[]> {
  const results: Result[] = [];
  for (const layout of LAYOUTS) results.push(await loadBenchmark(folder, layout));
  return results;
}
