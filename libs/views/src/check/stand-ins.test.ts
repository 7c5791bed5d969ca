import { isError } from '@headrace/catalog';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { openAnalyser } from '../analyser/analyser';
import { resolveViews } from './resolve-views';
import { TABLES, view } from './shop.test-util';

const analyser = await openAnalyser();

/** Each gives `id` and `customer`. A `#` is the table of orders, and a `~` starts a function's name. */
const QUERIES = [
  'SELECT * EXCEPT (total, placed, address, items) FROM #',
  'SELECT o.* EXCEPT (total, placed, address, items) REPLACE (~ABS(id) AS id) FROM # o',
  'SELECT id, b.address.city AS customer FROM # a JOIN # b USING (id)',
  'SELECT a.id, b.customer FROM # a JOIN # b ON a.id = b.id LEFT JOIN # c ON ~LOWER(c.customer) = b.customer',
  'SELECT id, sku AS customer FROM # o, o.items WITH OFFSET p WHERE p < n',
  'SELECT n AS id, i.sku customer FROM #, UNNEST(~ARRAY_REVERSE(items)) i',
  'SELECT ~SUM(id) AS id, ~UPPER(customer) AS customer FROM # GROUP BY 2 HAVING id > 1 ORDER BY customer || "a"',
  'SELECT AS VALUE ~ANY_VALUE(STRUCT(id, customer)) FROM #',
  'SELECT AS VALUE s FROM (SELECT STRUCT(id, customer) s FROM #)',
  'SELECT * FROM UNNEST([~COALESCE(STRUCT(1 AS id, "a" AS customer))])',
  'SELECT AS STRUCT id, customer FROM #',
  'SELECT ~ARRAY_AGG(STRUCT(id, customer) ORDER BY placed LIMIT 1)[OFFSET(0)].* FROM #',
  'SELECT s.id, (s).customer FROM (SELECT ~IF(TRUE, o, NULL) AS s FROM # o)',
  'SELECT ~RANK() OVER w AS id, customer FROM # QUALIFY id = 1 WINDOW w AS (ORDER BY ~DATE_TRUNC(placed, WEEK(MONDAY)))',
  'SELECT id, (SELECT ~MAX(sku) FROM UNNEST(o.items) WHERE n = id) AS customer FROM # o',
  'SELECT id, customer FROM # o WHERE EXISTS (SELECT 1 FROM # WHERE address.city = o.customer) AND id IN (SELECT id FROM #)',
  "SELECT a AS id, customer FROM (SELECT customer, id, address.city FROM #) PIVOT (~SUM(id) FOR city IN ('a'))",
  'SELECT id, customer FROM (SELECT id, address.city FROM #) UNPIVOT (v FOR customer IN (city))',
  'FROM # |> EXTEND ~LENGTH(customer) AS l |> WHERE l > 1 |> AGGREGATE ~MAX(l) AS m GROUP BY customer |> SELECT m AS id, customer',
  'FROM # |> DROP total, placed, address, items |> SET id = ~ABS(id) |> AS t |> WHERE t.id > 0',
  'FROM # a |> JOIN # b USING (id) |> SELECT id, b.customer AS c |> RENAME c AS customer',
  'SELECT id, ~ARRAY_TO_STRING(~ARRAY_TRANSFORM(items, e -> e.sku), "") AS customer FROM #',
  'SELECT id, WITH(a AS ~COALESCE(address), a.city) AS customer FROM #',
  'SELECT id, customer FROM # INNER UNION ALL BY NAME SELECT * FROM #',
];
const COMBINATIONS = [
  '$',
  '($) UNION ALL ($) UNION ALL ($)',
  'SELECT * FROM ($) UNION ALL SELECT * EXCEPT (k) FROM (SELECT *, 1 k FROM ($)) UNION ALL SELECT 1, customer FROM ($) ORDER BY id',
  '($) FULL UNION ALL BY NAME ($)',
  'WITH x AS ($), y AS (SELECT * FROM x) SELECT y.*, z.customer || "a" AS c FROM y JOIN ($) z USING (id)',
  'SELECT * FROM ($) a JOIN ($) b USING (id, customer)',
  'SELECT e.customer, id + 1 AS n FROM UNNEST(ARRAY(SELECT AS STRUCT * FROM ($))) e',
  'WITH RECURSIVE r AS (($) UNION ALL SELECT id + 1, customer FROM r WHERE id < 3) SELECT r.customer FROM r',
  'SELECT t.customer, TO_JSON_STRING(t) AS j FROM ($) t WHERE id IN (SELECT id FROM ($))',
];

const errorsIn = (queries: string[]) => {
  const views = queries.map((sql, index) => view(sql, `v.v${index}`));
  const resolved = resolveViews(analyser, { tables: TABLES, views });
  return views.map(({ id }) => resolved.get(id).findings.filter(isError));
};

it('finds no error in a valid query, whichever tables and functions are unknown', () => {
  const samples = fc.sample(
    fc.tuple(
      fc.constantFrom(...COMBINATIONS),
      fc.infiniteStream(fc.constantFrom(...QUERIES)),
      fc.infiniteStream(fc.boolean()),
    ),
    { seed: 18, numRuns: 25, unbiased: true },
  );
  const cases = samples.map(([combination, queries, coins]) => {
    const marked = combination.replaceAll('$', () => queries.next().value);
    const written = (isUnknown: () => boolean) =>
      marked
        .replaceAll('#', () => (isUnknown() ? 'crm.orders' : 'shop.orders'))
        .replaceAll('~', () => (isUnknown() ? 'lib.' : ''));
    return { known: written(() => false), unknown: written(() => coins.next().value) };
  });
  const alone = QUERIES.map((sql) => sql.replaceAll('#', 'shop.orders').replaceAll('~', 'lib.'));
  // Some combinations are not valid, such as the UNION of a value table with columns.
  const faults = errorsIn(cases.map(({ known }) => known));
  const sound = cases.filter((_, at) => faults[at].length === 0);
  expect(sound.length).toBeGreaterThan(18);
  const valid = [...alone, ...sound.map(({ unknown }) => unknown)];
  expect(
    errorsIn(valid).flatMap((errors, at) =>
      errors.map(({ message, column }) => `${message} at ${column} of ${valid[at]}`),
    ),
  ).toEqual([]);
});
