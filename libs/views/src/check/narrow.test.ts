import { expect, it } from 'vitest';
import { openAnalyser } from '../analyser/analyser';
import { narrowed } from './narrow';
import { readQuery } from './read-query';
import { TABLES, view } from './shop.test-util';

const analyser = await openAnalyser();
const ALL = 'id customer total placed address items';

it.each([
  ['SELECT COUNT(*) AS n, SUM(TOTAL) AS t FROM shop.orders', 'id total'],
  ['SELECT o.address.city, sku FROM shop.orders o, o.items', 'id address items'],
  ['SELECT * FROM shop.orders', ALL],
  ['SELECT o.* EXCEPT (id) FROM shop.orders o', ALL],
  ['SELECT TO_JSON(O) AS j FROM shop.orders o', ALL],
  ['SELECT orders FROM shop.orders', ALL],
  ['SELECT `shop.orders` AS o FROM `shop.orders`', ALL],
  ['SELECT orders.* FROM `shop.orders`', ALL],
  ['SELECT e.*, o.total FROM shop.events_2025 e, shop.orders o', 'id total'],
  ['SELECT address.* FROM shop.orders', 'id address'],
  ['WITH e AS (SELECT * FROM shop.events_2025) SELECT total FROM e, shop.orders', 'id total'],
  ['FROM shop.orders', ALL],
  ["SELECT a FROM shop.orders PIVOT (COUNT(*) FOR customer IN ('a'))", ALL],
])('%s needs %s', (sql, columns) => {
  const query = { ...readQuery(analyser, view(sql)), reads: ['shop.orders'] };
  const [orders] = narrowed([query], new Map(TABLES.map((table) => [table.id, table])));
  expect(orders.fields.map(({ name }) => name).join(' ')).toBe(columns);
});
