import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Catalog } from '@headrace/catalog';
import { Decimal } from '@headrace/formats';
import { scratch } from '@headrace/test-support';
import { refuseLargeInput } from './limits';
import { planViews } from './plan-views';
import { runView } from './run-view';
import { viewOnRows } from './view-on-rows';

const field = (name, type, more = {}) => ({ name, type, mode: 'NULLABLE', ...more });
const ORDERS = [
  field('id', 'INTEGER', { mode: 'REQUIRED' }),
  field('day', 'DATE'),
  field('note', 'STRING'),
  field('place', 'GEOGRAPHY'),
  field('city', 'STRING', { collation: 'und:ci' }),
];

const catalogOf = (views, files = {}) =>
  `${scratch({
    'schemas/tables/d/t.json': { schema: { fields: ORDERS }, timePartitioning: { type: 'DAY' } },
    ...files,
    ...Object.fromEntries(
      Object.entries(views).map(([name, sql]) => [`schemas/views/d/${name}.sql`, sql]),
    ),
  })}/schemas`;
const run = (sql, rows?, views = {}, files = {}) =>
  viewOnRows('d.v', rows ? { 'd.t': rows } : {}, catalogOf({ v: sql, ...views }, files));

describe('values', () => {
  const two = (value) => String(value).padStart(2, '0');
  const decimal = (most: bigint, scale: number) =>
    fc.bigInt(-most, most).map((digits) => new Decimal(`${digits}e-${scale}`));
  const date = fc
    .integer({ min: -719_162, max: 2_932_896 })
    .map((days) => new Date(days * 864e5).toISOString().slice(0, 10));
  const micros = fc.nat(999_999).map((value) => `.${String(value).padStart(6, '0')}`);
  const fraction = micros.map((text) => text.replace(/\.?0*$/, ''));
  const clock = fc.tuple(fc.nat(23), fc.nat(59), fc.nat(59)).map((all) => all.map(two).join(':'));
  const joined = (...parts) =>
    fc
      .tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part)))
      .map((all) => all.join(''));
  const sign = fc.constantFrom('', '-');
  const interval = joined(
    ...[sign, fc.nat(9999), '-', fc.nat(11), ' ', fc.integer({ min: -3_660_000, max: 3_660_000 })],
    ...[' ', sign, fc.nat(87_839_999), ':', fc.nat(59), ':', fc.nat(59), fraction],
  ).filter((text) => !/(^-0-0 | -0:0:0$)/.test(text));
  const SCALARS = {
    STRING: fc.string({ unit: 'binary' }),
    BYTES: fc.uint8Array().map((bytes) => Buffer.from(bytes).toString('base64')),
    INTEGER: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
    FLOAT: fc.oneof(fc.double(), fc.constantFrom(NaN, -0, Infinity, -Infinity)),
    BOOLEAN: fc.boolean(),
    NUMERIC: decimal(10n ** 38n - 1n, 9),
    BIGNUMERIC: decimal(2n ** 255n - 1n, 38),
    DATE: date,
    TIME: joined(clock, fraction),
    DATETIME: joined(date, 'T', clock, fraction),
    TIMESTAMP: joined(date, 'T', clock, micros, 'Z'),
    INTERVAL: interval,
    JSON: fc.constantFrom('null', '"é"', '{"a":[1,null,1.5],"b":9007199254740993}'),
  };
  const scalars = Object.keys(SCALARS).map((type) => field(`c_${type}`, type));
  const flat = Object.fromEntries(
    Object.entries(SCALARS).map(([type, values]) => [`c_${type}`, fc.option<unknown>(values)]),
  );
  const record = (shape) => fc.record(shape, { noNullPrototype: true });
  const row = record({
    ...flat,
    span: fc.option(
      fc
        .uniqueArray(date, { minLength: 2, maxLength: 2 })
        .map((ends) => ends.sort())
        .chain(([start, end]) =>
          record({ start: fc.constantFrom(start, null), end: fc.constantFrom(end, null) }),
        ),
    ),
    one: fc.option(record(flat)),
    many: fc.array(record(flat), { maxLength: 2 }),
  });
  const fields = [
    ...scalars,
    field('span', 'RANGE', { rangeElementType: { type: 'DATE' } }),
    field('one', 'RECORD', { fields: scalars }),
    field('many', 'RECORD', { fields: scalars, mode: 'REPEATED' }),
  ];
  const rows = fc.sample(row, { seed: 7, numRuns: 150 });
  const files = { 'schemas/tables/d/t.json': fields };

  it('of every type go in and come out as they are', async () => {
    expect(await run('SELECT * FROM d.t', rows, {}, files)).toEqual(rows);
  });

  it('mean to the evaluator what they mean to a row', async () => {
    const types = ['NUMERIC', 'BIGNUMERIC', 'DATE', 'TIME', 'DATETIME', 'TIMESTAMP', 'INTERVAL'];
    const texts = rows.map((each) => ({
      ...each,
      c_STRING: JSON.stringify(types.map((type) => each[`c_${type}`])),
    }));
    const parsed = types.map(
      (type, at) => `CAST(JSON_VALUE(c_STRING, '$[${at}]') AS ${type}) AS c_${type}`,
    );
    expect(await run(`SELECT ${parsed.join()} FROM d.t`, texts, {}, files)).toEqual(
      rows.map((each) => Object.fromEntries(types.map((type) => [`c_${type}`, each[`c_${type}`]]))),
    );
  });
});

describe('a view', () => {
  it('has BigQuery’s weeks, NULLs, decimals, time zone and clock', async () => {
    const before = new Date().toISOString().slice(0, 10);
    const [{ today, ...row }] = await run(
      `SELECT DATE_TRUNC(day, WEEK) AS week, EXTRACT(DAYOFWEEK FROM day) AS weekday, CONCAT('a', note) AS text,
        NUMERIC '1' / 3 AS third, TIMESTAMP(day) AS midnight, TIMESTAMP(day, 'Europe/Berlin') AS berlin,
        CAST(NULL AS ARRAY<INTEGER>) AS list, CURRENT_DATE AS today,
        SAFE_CAST('2026-01-01 00:00:00.123456789' AS TIMESTAMP) AS nanos,
        MAKE_INTERVAL(second => 1) / 3 AS part
      FROM d.t -- the end`,
      [{ day: '2026-02-02' }],
    );
    expect(row).toEqual({
      week: '2026-02-01',
      weekday: 2n,
      text: null,
      third: new Decimal('0.333333333'),
      midnight: '2026-02-02T00:00:00.000000Z',
      berlin: '2026-02-01T23:00:00.000000Z',
      list: [],
      nanos: null,
      part: '0-0 0 0:0:0.333333',
    });
    expect([before, new Date().toISOString().slice(0, 10)]).toContain(today);
  });

  it('reads views, however their names are quoted, at one moment and in its own order', async () => {
    const views = {
      a: "SELECT 'é€' AS text, t.id, CURRENT_TIMESTAMP() AS now, [1, NULL] AS list FROM `d.t`",
      b: 'SELECT SUM(id) AS total FROM `d`.`t` x',
    };
    const sql = `SELECT a.id, total, now = CURRENT_TIMESTAMP() AS same, ARRAY_LENGTH(list) AS items
      FROM d.a, d . b ORDER BY id DESC;`;
    const files = { 'schemas/views/d/b.json': { materializedView: {} } };
    expect(await run(sql, [{ id: 1 }, { id: 2 }], views, files)).toEqual([
      { id: 2n, total: 3n, same: true, items: 2n },
      { id: 1n, total: 3n, same: true, items: 2n },
    ]);
  });

  it('reads only the columns that it needs', async () => {
    const schemas = catalogOf({
      v: 'SELECT * EXCEPT (place, city, note) FROM d.t',
      w: 'SELECT COUNT(*) AS n FROM d.t',
    });
    const plans = await planViews(new Catalog(schemas), ['d.v', 'd.w']);
    expect(plans.map(({ inputs }) => inputs[0].columns.map(({ name }) => name))).toEqual([
      ['id', 'day'],
      [],
    ]);
    expect(await viewOnRows('d.v', { 'd.t': [{ id: 1 }] }, schemas)).toEqual([
      { id: 1n, day: null },
    ]);
    expect(await viewOnRows('d.w', { 'd.t': [{}, {}] }, schemas)).toEqual([{ n: 2n }]);
  });

  it.each([
    ['WITH o AS (SELECT * FROM d.t) SELECT MAX_BY(note, id) AS a FROM o', 'y'],
    ['SELECT COUNT(note) AS a FROM d.all', 2n],
    [
      'WITH o AS (SELECT note FROM d.t) SELECT ARRAY_LENGTH(SPLIT(ARRAY_TO_STRING(ARRAY(SELECT * FROM o), ","))) AS a',
      2n,
    ],
    ["WITH o AS (SELECT note FROM d.t) SELECT 'x' IN (SELECT * FROM o) AS a", true],
    ['SELECT COUNT(*) AS a FROM (SELECT DISTINCT * FROM (SELECT day, note FROM d.all))', 2n],
    ["SELECT COUNT(*) AS a FROM (SELECT note FROM d.all INTERSECT DISTINCT SELECT 'x')", 1n],
    [
      'SELECT MIN(TO_JSON_STRING(o)) AS a FROM (SELECT id, note FROM d.all) o',
      '{"id":1,"note":"x"}',
    ],
    ["SELECT y AS a FROM (SELECT id, note FROM d.all) PIVOT (SUM(id) FOR note IN ('y'))", 2n],
    ['SELECT MAX(v) AS a FROM (SELECT id, note FROM d.all) UNPIVOT (v FOR k IN (note))', 'y'],
    ['SELECT note AS a FROM (SELECT * FROM d.all ORDER BY 3 DESC LIMIT 1)', 'y'],
    ['SELECT COUNT(*) AS a FROM d.all JOIN d.t USING (note)', 2n],
    ['FROM d.all |> WHERE id = 2 |> SELECT note AS a', 'y'],
    [
      'WITH RECURSIVE r AS (SELECT id FROM d.all UNION ALL SELECT id + 1 FROM r WHERE id < 3) SELECT SUM(id) AS a FROM r',
      11n,
    ],
    ['SELECT AS STRUCT MIN(note) AS a FROM d.t', 'x'],
  ])('finds the columns that it needs behind a star: %s', async (sql, a) => {
    const rows = [
      { id: 1, note: 'x' },
      { id: 2, note: 'y' },
    ];
    expect(await run(sql, rows, { all: 'SELECT * FROM d.t' })).toEqual([{ a }]);
  });

  it.each([
    ["SELECT CONTAINS_SUBSTR(note, 'a') AS a FROM d.t", /cannot run locally.*CONTAINS_SUBSTR/],
    ['SELECT NET.REG_DOMAIN("a.co.uk") AS a FROM d.t', /lacks NET\.REG_DOMAIN\./],
    ['SELECT SAFE.NET.PUBLIC_SUFFIX(note) AS a FROM d.t', /lacks NET\.PUBLIC_SUFFIX\./],
    [
      "SELECT COUNT(*) AS a FROM UNNEST(SAFE.GENERATE_DATE_ARRAY('1970-01-01', '2030-01-01')), d.t",
      /SAFE\.GENERATE_DATE_ARRAY would hide/,
    ],
    ["SELECT NORMALIZE('é', NFKD) AS a FROM d.t", /lacks NORMALIZE/],
    ["SELECT SAFE.NORMALIZE('é', NFKD) AS a FROM d.t", /SAFE\.NORMALIZE would hide/],
    ["SELECT SAFE.REPEAT('a', 2000000) AS a FROM d.t", /SAFE\.REPEAT would hide/],
    [
      'SELECT IFERROR(ARRAY_LENGTH(GENERATE_ARRAY(1, 20000)), 0) AS a FROM d.t',
      /IFERROR around GENERATE_ARRAY/,
    ],
    ["SELECT NULLIFERROR(note || 'a') AS a FROM d.t", /IFERROR around CONCAT/],
    [
      'WITH w AS (SELECT STRING_AGG(note) s FROM d.t) SELECT ISERROR((SELECT s FROM w)) AS a',
      /ISERROR around STRING_AGG/,
    ],
    ["SELECT SAFE.LENGTH(REPEAT('a', 2000000)) AS a FROM d.t", /more than the evaluator allows/],
    [
      "SELECT SAFE_CAST(REPEAT('1', 2000000) AS INT64) AS a FROM d.t",
      /more than the evaluator allows/,
    ],
    ['SELECT APPROX_COUNT_DISTINCT(id) AS a FROM d.t', /cannot run locally.*APPROX_COUNT_DIST/],
    ['SELECT d.mine(id) AS a FROM d.t', /cannot run locally.*d\.mine/s],
    ['SELECT place FROM d.t', /d\.t\.place is GEOGRAPHY/],
    ["SELECT id FROM d.t WHERE city = 'a'", /d\.t\.city has a collation/],
    ["SELECT COLLATE(note, 'und:ci') = 'A' AS a FROM d.t", /cannot run locally.*COLLATE/],
    ["SELECT id FROM d.t ORDER BY note COLLATE 'und:ci'", /cannot run locally.*COLLATE/],
    ['SELECT _PARTITIONDATE AS a FROM d.t', /cannot run locally.*_PARTITIONDATE/],
    ['SELECT id FROM d.t FOR SYSTEM_TIME AS OF CURRENT_TIMESTAMP()', /locally.*SYSTEM_TIME/],
    ['SELECT id FROM d.t JOIN `other-project.x.y` USING (id)', /locally.*other-project\.x\.y/s],
    ['SELECT 1 / (id - 1) AS a FROM d.t', /d\.v failed: division by zero/],
    ['SELECT [id, NULL] AS a FROM d.t', /d\.v\.a has NULL in a list/],
    ['SELECT fax FROM d.t', /v\.sql:1:8/],
  ])('is refused by name: %s', (sql, message) =>
    expect(run(sql, [{ id: 1 }])).rejects.toThrow(message),
  );

  it('catches errors in its data, and keeps each field of a STRUCT', async () => {
    const sql = `SELECT IFERROR(CAST(DIV(1, 0) AS STRING), CONCAT('a', 'b')) AS a,
      SAFE.LOG(-1) AS b, STRUCT(1 AS x, 2 AS x, 3) AS c`;
    expect(await run(sql)).toEqual([
      { a: 'ab', b: null, c: { x: 1n, _field_2: 2n, _field_3: 3n } },
    ]);
  });

  it('is refused for a collation that its dataset gives', () =>
    expect(
      run(
        'SELECT note FROM d.t',
        [],
        {},
        { 'schemas/datasets/d.json': { defaultCollation: 'und:ci' } },
      ),
    ).rejects.toThrow('d.t.note has a collation'));

  it('is tested on just the tables under it, with rows that they would take', async () => {
    const schemas = catalogOf({ v: 'SELECT id FROM d.t' });
    const failure = (tables, id = 'd.v') => expect(viewOnRows(id, tables, schemas)).rejects;
    await failure({}).toThrow('The test gives nothing for d.t');
    await failure({ 'd.u': [] }).toThrow('gives rows for d.u, but the tables under d.v are: d.t.');
    await failure({ 'd.t': [{ id: 1, dya: null }] }).toThrow('dya');
    await failure({ 'd.t': [{ id: 1.5 }] }).toThrow('1.5');
    await failure({}, 'd.w').toThrow('The catalog has no view d.w.');
  });
});

describe('limits', () => {
  const NUMBERS = 'UNNEST(GENERATE_ARRAY(1, 5000))';

  it('count the rows and bytes of all tables together', () => {
    const judge =
      (rows, bytes, values = rows) =>
      () =>
        refuseLargeInput('d.v', [
          { id: 'd.a', rows: 1, bytes: 1, values: 1 },
          { id: 'd.b', rows, bytes, values },
        ]);
    expect(judge(99_999, 15_999_999, 999_999)).not.toThrow();
    expect(judge(100_000, 1)).toThrow('reads 100,001 rows, most of all from d.b.');
    expect(judge(1, 16e6)).toThrow('reads 17 MB');
    expect(judge(1, 1, 1e6)).toThrow('reads 1,000,001 values');
  });

  it('refuse a result that is too long', () =>
    expect(run(`SELECT a FROM ${NUMBERS} a, ${NUMBERS} b, ${NUMBERS} c`)).rejects.toThrow(
      'more than 100,000 rows',
    ));

  it('stop a runaway join, after which the evaluator works again', async () => {
    const schemas = catalogOf({
      v: `SELECT COUNTIF(a + b = c) AS n FROM ${NUMBERS} a, ${NUMBERS} b, ${NUMBERS} c`,
    });
    const [plan] = await planViews(new Catalog(schemas), ['d.v']);
    await expect(runView(plan, new Map(), 0.25)).rejects.toThrow(
      'd.v was stopped after 0.25 seconds,',
    );
    expect(await run('SELECT 1 AS n')).toEqual([{ n: 1n }]);
  });
});
