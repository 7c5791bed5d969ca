import { expect, it } from 'vitest';
import { openAnalyser } from '../analyser/analyser';
import { resolveViews } from '../check/resolve-views';

const fields = Object.entries({ id: 'STRING', n: 'INTEGER', day: 'DATE' }).map(([name, type]) => ({
  name,
  type,
  mode: 'NULLABLE',
}));
const BY_DAY = { timePartitioning: { type: 'DAY', field: 'day' } };
const tables = [
  { id: 'd.t', fields, ...BY_DAY },
  { id: 'd.u', fields },
];
const view = (id, sql, more = {}) => ({ id, sql, path: 'v.sql', ...more });
const others = [
  view('d.plain', 'SELECT id FROM d.t'),
  view('d.stored', 'SELECT id FROM d.t', { materializedView: {} }),
];
const WHOLE = {
  materializedView: { allowNonIncrementalDefinition: true },
  maxStaleness: '0-0 0 4:0:0',
};

/** Each finding as its rule's first word, and the word that it points at. */
async function found(sql, settings = {}) {
  const views = [...others, view('d.m', sql, { materializedView: {}, ...settings })];
  const { findings } = resolveViews(await openAnalyser(), { tables, views }, ['d.m']).get('d.m');
  return findings.map(
    ({ rule, column }) => `${rule.split('-')[0]} ${/[\w.]+/.exec(sql.slice(column - 1))[0]}`,
  );
}

it.each([
  [
    'SELECT id, SUM(n * 2) AS s, COUNT(*) AS c FROM d.t LEFT JOIN d.u USING (id, n) GROUP BY id',
    [],
  ],
  [
    "WITH a AS (SELECT 'é RAND()' AS id FROM d.t UNION ALL SELECT id FROM d.u) SELECT id FROM a",
    [],
  ],
  ['SELECT COUNT(*) / 10 AS c FROM d.t', ['invalid COUNT']],
  ['SELECT STRING_AGG(id) AS c FROM d.t', ['invalid STRING_AGG']],
  ['SELECT SUM(n) OVER () AS c FROM d.t', ['invalid SUM']],
  ['SELECT id FROM d.t WHERE day < current_date', ['invalid current_date']],
  ['SELECT id FROM d.t GROUP BY id HAVING id > ""', ['invalid HAVING']],
  ['SELECT id FROM d.t FULL OUTER JOIN d.u USING (id)', ['invalid FULL']],
  ['SELECT id FROM d.t JOIN `d.t` AS b USING (id)', ['invalid d.t']],
  ['SELECT ARRAY(SELECT n) AS a FROM d.t', ['invalid ARRAY']],
  ['SELECT COUNT(DISTINCT id) AS c FROM d.t', ['doubtful COUNT']],
  ['SELECT id FROM d.t UNION DISTINCT SELECT id FROM d.u', ['doubtful UNION']],
])('judges %s, which may be non-incremental', async (sql, expected) => {
  expect(await found(sql)).toEqual(expected);
  expect(await found(sql, WHOLE)).toEqual([]);
});

it.each([
  ['SELECT id FROM d.stored', WHOLE, ['invalid d.stored']],
  ['SELECT id FROM d.plain', WHOLE, ['doubtful d.plain']],
  ['SELECT id FROM d.t', { ...WHOLE, maxStaleness: undefined }, ['invalid SELECT']],
  ['SELECT day FROM d.t', BY_DAY, []],
  ['SELECT day FROM d.u', BY_DAY, ['invalid SELECT']],
  ['SELECT id FROM d.t', { clustering: ['n'] }, ['invalid SELECT']],
  ['SELECT RAND() AS r FROM d.stored', { materializedView: undefined }, []],
])('judges %s with %j', async (sql, settings, expected) => {
  expect(await found(sql, settings)).toEqual(expected);
});
