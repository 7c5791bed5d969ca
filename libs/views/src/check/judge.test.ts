import { describeType } from '@headrace/catalog';
import { describe, expect, it } from 'vitest';
import { openAnalyser } from '../analyser/analyser';
import { resolveViews } from './resolve-views';
import { TABLES, view } from './shop.test-util';

const analyser = await openAnalyser();

/** Judges them all in one go, which registers the tables once. */
function judged(queries: string[]) {
  const views = queries.map((sql, index) => view(sql, `v.v${index}`));
  const resolved = resolveViews(analyser, { tables: TABLES, views });
  return new Map(views.map(({ id, sql }) => [sql, resolved.get(id)]));
}

describe('a valid query', () => {
  const cases = [
    [
      'SELECT id, total / 2 AS half, items FROM shop.orders',
      'id INTEGER, half NUMERIC, items REPEATED RECORD',
    ],
    ['SELECT orders.id FROM`shop.orders`', 'id INTEGER'],
    ['SELECT orders.id FROM `shop`.`orders` JOIN shop.`orders` o USING (id)', 'id INTEGER'],
    ['SELECT i.sku FROM shop.orders AS shop, shop.items i', 'sku STRING'],
    ['SELECT `shop.orders`.id FROM `shop.orders`', 'id INTEGER'],
    ['SELECT orders FROM `shop.orders`, (SELECT 1 AS orders)', 'orders INTEGER'],
    ['SELECT sku FROM shop.orders, orders.items', 'sku STRING'],
    [
      'SELECT MAX_BY(customer /* , */, (total)) AS a, min_by(id, placed) AS b FROM shop.orders',
      'a STRING, b INTEGER',
    ],
    [
      "SELECT CONTAINS_SUBSTR(o, 'a') AS a, SEARCH((id, customer), 'a') AS b FROM shop.orders o",
      'a BOOLEAN, b BOOLEAN',
    ],
    [
      'SELECT CAST(1 AS INTEGER) a, CAST(1 AS bigint) b, CAST(1 AS DECIMAL) c, CAST(1 AS BIGDECIMAL) d, CAST(1 AS BOOLEAN) e',
      'a INTEGER, b INTEGER, c NUMERIC, d BIGNUMERIC, e BOOLEAN',
    ],
    [
      "SELECT SAFE.PARSE_DATE('%F', 'x') a, NET.HOST('x') b, SAFE.NET.IP_FROM_STRING('x') c, KEYS.NEW_KEYSET('AEAD_AES_GCM_256') d",
      'a DATE, b STRING, c BYTES, d BYTES',
    ],
    [
      'SELECT _PARTITIONTIME AS a, _partitiondate AS b, * FROM shop.events_2025',
      'a TIMESTAMP, b DATE, id INTEGER, body JSON',
    ],
    ['SELECT _FILE_NAME AS a FROM shop.Files', 'a STRING'],
    ['SELECT id FROM shop.orders FOR SYSTEM_TIME AS OF CURRENT_TIMESTAMP()', 'id INTEGER'],
    ['SELECT id FROM shop.orders TABLESAMPLE SYSTEM (10 PERCENT)', 'id INTEGER'],
    [
      'WITH RECURSIVE r AS (SELECT 1 n UNION ALL SELECT n + 1 FROM r WHERE n < 3) SELECT * FROM r',
      'n INTEGER',
    ],
    [
      'FROM shop.orders |> WHERE id > 1 |> AGGREGATE SUM(total) AS t GROUP BY customer',
      'customer STRING, t NUMERIC',
    ],
    [
      "SELECT * FROM (SELECT customer, id FROM shop.orders) PIVOT (COUNT(id) FOR customer IN ('a'))",
      'a INTEGER',
    ],
    [
      'SELECT id FROM shop.orders QUALIFY ROW_NUMBER() OVER (PARTITION BY customer) = 1',
      'id INTEGER',
    ],
    ["SELECT COLLATE(customer, 'und:ci') AS a FROM shop.orders GROUP BY ALL", 'a STRING'],
    ['SELECT AS VALUE address FROM shop.orders', 'city STRING'],
    ['SELECT AS STRUCT 1 AS a, STRUCT(2 AS c) AS b', 'a INTEGER, b RECORD'],
    [
      "SELECT DATE(TIMESTAMP '2020-01-01 00:00:00 Asia/Tokyo') a, RANGE<DATE> '[2020-01-01, UNBOUNDED)' b",
      'a DATE, b RANGE<DATE>',
    ],
    [
      "SELECT customer LIKE ANY UNNEST(['a']) AS a, ST_GEOGPOINT(1, 2) AS b FROM shop.orders",
      'a BOOLEAN, b GEOGRAPHY',
    ],
    ['SELECT 1 a FULL UNION ALL BY NAME SELECT 2.5 b', 'a INTEGER, b FLOAT'],
    [
      "SELECT body.a[0] AS a, LAX_INT64(body.b) b, JSON_KEYS(body, mode => 'lax') c FROM shop.events_2025",
      'a JSON, b INTEGER, c REPEATED STRING',
    ],
  ];
  const results = judged(cases.map(([sql]) => sql));
  it.each(cases)('%s', (sql, columns) => {
    const { findings, fields } = results.get(sql);
    expect(findings).toEqual([]);
    expect(fields.map((each) => `${each.name} ${describeType(each)}`).join(', ')).toBe(columns);
  });
});

describe('a query with a part that cannot be known gets a warning alone', () => {
  const cases = [
    ['SELECT lib.f(id).a.b, lib.f(id) || customer AS c FROM shop.orders', 'lib.f'],
    ['SELECT a FROM (SELECT `my-project`.lib.f(id).* FROM shop.orders)', 'my-project.lib.f'],
    ['SELECT a FROM shop.orders, UNNEST([SAFE.lib.f(id)])', 'SAFE.lib.f'],
    ['WITH c AS (SELECT lib.f(id) AS s FROM shop.orders) SELECT a, e.b FROM c, c.s AS e', 'lib.f'],
    ['SELECT a FROM (SELECT AS VALUE lib.f(id) FROM shop.orders)', 'lib.f'],
    [
      'SELECT customer, lib.total(id) AS t FROM shop.orders GROUP BY 1 HAVING t = "a" ORDER BY t || "b"',
      'lib.total',
    ],
    ["SELECT lib.f(id) AS a FROM shop.orders UNION ALL SELECT 'a'", 'lib.f'],
    ['SELECT NEXT_THING(placed, MONTH) AS a FROM shop.orders', 'NEXT_THING'],
    ['SELECT MAX_BY(id, total) OVER () AS a FROM shop.orders', 'MAX_BY'],
    [
      "SELECT AI.GENERATE(customer, connection_id => 'us.c').result FROM shop.orders",
      'AI.GENERATE',
    ],
    [
      "SELECT SEARCH(customer, 'a', analyzer => 'NO_OP_ANALYZER') AS a FROM shop.orders",
      'cannot judge',
    ],
    [
      'SELECT label FROM ML.PREDICT(MODEL shop.m, TABLE shop.orders, STRUCT(0.5 AS threshold))',
      'ML.PREDICT',
    ],
    ["SELECT * FROM EXTERNAL_QUERY('us.c', 'SELECT 1')", 'EXTERNAL_QUERY'],
    ['FROM shop.orders |> CALL lib.t(1) |> SELECT a', 'lib.t'],
    ["SELECT id, _TABLE_SUFFIX AS s FROM `shop.events_*` WHERE _TABLE_SUFFIX > '2'", 'wildcard'],
    ['SELECT job_id FROM `region-us`.INFORMATION_SCHEMA.JOBS', 'BigQuery’s own'],
    ['SELECT * EXCEPT (a) REPLACE (1 AS b) FROM my-project-1.shop.orders', 'names a project'],
    [
      'SELECT o.id, name, c.a.b FROM shop.orders o JOIN crm.people c USING (customer)',
      'not in the catalog',
    ],
    [
      'WITH a AS (SELECT * FROM crm.people), b AS (SELECT * FROM a) SELECT name FROM b ORDER BY age',
      'not in the catalog',
    ],
    ['SELECT id, total FROM shop.orders UNION ALL SELECT * FROM crm.people', 'not in the catalog'],
    ['SELECT (SELECT name FROM shop.orders LIMIT 1) AS a FROM crm.people', 'not in the catalog'],
    ['SELECT t FROM crm.people p, p.tags AS t', 'not in the catalog'],
    ['FROM crm.people |> EXTEND age + 1 AS b |> DROP name |> WHERE c', 'not in the catalog'],
    ['SELECT id*2 AS a, e.id*id AS b, e.* FROM shop.events_* e', 'wildcard'],
    ['SELECT a FROM shop.orders, my-project.shop.events_*', 'wildcard'],
    [
      'SELECT * FROM crm.a UNION ALL SELECT * EXCEPT (p) FROM crm.a UNION ALL SELECT * EXCEPT (p) FROM crm.a',
      'not in the catalog',
    ],
    ['SELECT *, 1 AS e FROM UNNEST([lib.f(1)]) e, UNNEST([lib.f(2)])', 'lib.f'],
    ['SELECT STRUCT() AS a', 'no BigQuery table'],
    ['SELECT a FROM my-project.lib.t(1)', 'cannot judge'],
    ["SELECT JSON_VALUE('{}', customer) AS a FROM shop.orders", 'cannot judge'],
    ['SELECT SUMM(id) AS a FROM shop.orders', 'Did you mean "SUM"?'],
    ['FROM shop.orders |> EXTEND lib.f(id) AS s |> JOIN UNNEST(s) |> SELECT a', 'lib.f'],
    ['SELECT a FROM shop.detected', 'are not known'],
    ['SELECT @@project_id AS a', 'system variable'],
    [
      'SELECT WITH DIFFERENTIAL_PRIVACY OPTIONS (epsilon = 1, privacy_unit_column = id) AVG(total, contribution_bounds_per_group => (0, 9)) AS a FROM shop.orders',
      'SELECT WITH',
    ],
    ['SELECT a FROM GRAPH_TABLE(shop.g MATCH (n) RETURN n.a)', 'cannot judge'],
  ];
  const results = judged(cases.map(([sql]) => sql));
  it.each(cases)('%s', (sql, words) => {
    const { findings, fields } = results.get(sql);
    expect(findings.map(({ rule, message }) => [rule, message])).toEqual([
      ['view-not-checked', expect.stringContaining(words)],
    ]);
    expect(fields).toBeUndefined();
  });
});

describe('a fault is an error at its place, marked here by ^', () => {
  const cases = [
    [
      'SELECT ^custmer FROM shop.orders',
      'unknown-name',
      'Unrecognized name: custmer. Did you mean "customer"?',
    ],
    ["SELECT\n\t'é😀' AS a,\t^fax FROM shop.orders", 'unknown-name', 'fax'],
    [
      "SELECT 'é😀' a FROM shop.orders WHERE address.^cty = ''",
      'unknown-name',
      'Did you mean "city"?',
    ],
    ['SELECT id FROM ^shop.Orders', 'unknown-name', 'Write "shop.orders"'],
    ['SELECT id FROM ^orders', 'unknown-name', 'Did you mean "shop.orders"?'],
    ['SELECT ^_PARTITIONTIME AS a FROM shop.orders', 'unknown-name', '_PARTITIONTIME'],
    ['SELECT ^id + customer AS a FROM shop.orders', 'wrong-type', 'INT64, STRING'],
    ['SELECT ^[1] = [1] AS a', 'invalid-query', 'ARRAY'],
    ['SELECT id FROM shop.orders WHERE id = ^@id', 'invalid-query', 'no parameters'],
    ['SELECT id FROM shop.orders WHERE id = ^?', 'invalid-query', 'no parameters'],
    ['SELECT 1 a; ^SELECT 2 b', 'invalid-query', 'Syntax error'],
    ['^DELETE FROM shop.orders WHERE TRUE', 'invalid-query', 'not supported'],
    ['SELECT id FROM ^[project:shop.orders]', 'invalid-query', 'legacy SQL'],
    ['SELECT id, ^id + 1 FROM shop.orders', 'invalid-view-column', 'Column 2 has no name'],
    ['SELECT *, ^1 AS ID FROM shop.orders', 'invalid-view-column', 'two columns named "ID"'],
    ['SELECT 1 a, ^2 AS `a.b`', 'invalid-view-column', 'has "." in its name'],
    ['SELECT ^1 AS `c(d)`', 'invalid-view-column', 'has "(" in its name'],
    ['SELECT ^_PARTITIONTIME FROM shop.events_2025', 'invalid-view-column', 'reserves'],
    [
      'SELECT 1 a FROM crm.a UNION ALL SELECT ^fax FROM shop.orders UNION ALL SELECT 2',
      'unknown-name',
      'fax',
    ],
    ['SELECT ^COUNT(*) FROM crm.people', 'invalid-view-column', 'no name'],
    [
      `SELECT ${Array.from({ length: 70 }, (_, n) => `p.c${n}`)}, o.^fax FROM shop.orders o, crm.p`,
      'unknown-name',
      'fax',
    ],
    ['SELECT MAX_BY(id, ^fax) AS a FROM shop.orders', 'unknown-name', 'fax'],
    ['SELECT lib.f(^fax) AS a FROM shop.orders', 'unknown-name', 'fax'],
    ['SELECT lib.f(id).a, address.^zip FROM shop.orders', 'unknown-name', 'zip'],
    ['SELECT lib.f(id) AS a, ^customer + 1 AS b FROM shop.orders', 'wrong-type', 'STRING'],
    [
      'WITH c AS (SELECT *, lib.f(id).a FROM shop.orders) SELECT a, ^fax FROM c',
      'unknown-name',
      'fax',
    ],
    ['SELECT lib.f(sku) AS a, ^fax FROM shop.orders, UNNEST(items)', 'unknown-name', 'fax'],
    [
      'SELECT c.name, o.^fax FROM shop.orders o JOIN crm.people c ON c.id = o.id',
      'unknown-name',
      'fax',
    ],
    ['SELECT name FROM shop.orders JOIN crm.people USING (^fax)', 'unknown-name', 'fax'],
    [
      'WITH a AS (SELECT x FROM crm.people), b AS (SELECT ^fax FROM shop.orders) SELECT * FROM a, b',
      'unknown-name',
      'fax',
    ],
  ];
  const results = judged(cases.map(([sql]) => sql.replace('^', '')));
  it.each(cases)('%s', (marked, rule, words) => {
    const lines = marked.split('^')[0].split('\n');
    const { findings, fields } = results.get(marked.replace('^', ''));
    expect(findings.filter(({ severity }) => severity === 'error')).toMatchObject([
      {
        rule,
        line: lines.length,
        column: lines.at(-1).length + 1,
        message: expect.stringContaining(words),
      },
    ]);
    expect(fields).toBeUndefined();
  });
});

it.each([
  ['STRUCT(1 AS a, 2 AS A)', 'repeats the name "A"', ['a', '_field_2']],
  ['[STRUCT(1, 2 AS _field_1)]', 'has no name', ['_field_1_', '_field_1']],
  ['STRUCT(STRUCT(1 AS `a.b`) AS c)', 'Field 1 of "s.c" has "."', ['c']],
])('warns of the fields of %s, and names each once', (value, words, names) => {
  const [{ findings, fields }] = judged([`SELECT ${value} AS s`]).values();
  expect(findings).toMatchObject([
    { rule: 'doubtful-view-column', message: expect.stringContaining(words) },
  ]);
  expect(fields[0].fields.map(({ name }) => name)).toEqual(names);
});
