import { scratch, writeFiles } from '@headrace/test-support';
import { expect, it } from 'vitest';
import { Catalog } from './catalog';
import { checkCatalog, checkPaths } from './check-files';
import { contentsIn, readCatalog } from './read-catalog';

const [SQL, SETTINGS] = ['views/v/w.sql', 'views/v/w.json'];
const columns = [{ name: 'a', type: 'STRING' }];
const QUERY = 'SELECT a FROM d.t';

function catalog(files: object) {
  const root = `${scratch()}/schemas`;
  writeFiles(root, { 'tables/d/t.json': columns, [SQL]: QUERY, ...files });
  return root;
}
const pipeline = (table: object, more = {}) => ({
  'pipelines/p.json': {
    description: 'Runs.',
    parameters: { rows: { type: 'table', help: 'Rows.', schema: 'v.w', ...table } },
    ...more,
  },
});

it.each([
  ['SELECT 1;\r\n', 'SELECT 1', undefined],
  ['SELECT ";" ; -- Done; really\n;', 'SELECT ";"', undefined],
  ["SELECT '''a';\n''', r'\\';' -- b;", undefined, undefined],
  ['-- One.\n--Two.\n\n-- Not this.\nSELECT 1', undefined, 'One.\nTwo.'],
  ['#standardSQL\n# It’s café.\nSELECT 1', undefined, 'It’s café.'],
  ['/**\n * One.\n * Two.\n */\nSELECT 1', undefined, 'One.\nTwo.'],
  [Buffer.from('\ufeff-- Café\r\nSELECT 1', 'utf16le'), '-- Café\nSELECT 1', 'Café'],
])('reads %j', (text, sql, description) => {
  const view = new Catalog(catalog({ [SQL]: text })).findView('v.w');
  expect([view.sql, view.description]).toEqual([sql ?? text, description]);
});

it.each<[object, string[]]>([
  [{ [SQL]: '-- Nothing yet.' }, ['not-a-query']],
  [{ [SQL]: `create or replace view v.w AS ${QUERY}` }, ['not-a-query']],
  [{ [SQL]: `#legacySQL\n${QUERY}` }, ['not-a-query']],
  [{ [SQL]: `${QUERY}; ${QUERY}` }, ['not-a-query']],
  [{ [SQL]: `<<<<<<< HEAD\n${QUERY}\n=======\n>>>>>>> main` }, ['conflict-marker']],
  [{ [SQL]: `SELECT '${'x'.repeat(262_144)}' AS a` }, ['query-too-long']],
  [{ 'views/v/a+b.sql': QUERY }, ['invalid-table-name']],
  [{ 'views/my-set/w.sql': QUERY }, ['invalid-dataset-name']],
  [{ 'views/pipelines/w.sql': QUERY, 'views/pipelines/w.json': {} }, []],
  [{ 'views/d/t.sql': QUERY }, ['duplicate-name']],
  [{ 'views/d/T.sql': QUERY }, ['awkward-name']],
  [{ 'views/v/other.json': {} }, ['misplaced-file']],
  [{ 'views/w.sql': QUERY }, ['misplaced-file']],
  [{ 'views/v/deep/w.sql': QUERY }, ['misplaced-file']],
  [{ 'views/v/x.sqlx': QUERY }, ['misplaced-file']],
  [{ 'tables/d/w.sql': QUERY }, ['not-judged']],
  [{ [SETTINGS]: '{' }, ['invalid-json']],
  [{ [SETTINGS]: { authorisedOn: ['d'] } }, ['unknown-key']],
  [{ [SETTINGS]: { authorizedOn: ['d', 'v'] } }, []],
  [{ [SETTINGS]: { authorizedOn: ['e'] } }, ['broken-reference']],
  [{ [SETTINGS]: { labels: { A: 'b' } } }, ['invalid-label']],
  [{ [SETTINGS]: { clustering: { fields: ['a'] } } }, ['invalid-setting']],
  [{ [SETTINGS]: { materializedView: { refreshIntervalMs: 1 } } }, ['invalid-setting']],
  [{ 'tables/d/u.json': { view: {} } }, ['missing-key']],
  [{ 'tables/d/u.json': { view: { query: QUERY, privacyPolicy: { a: 1 } } } }, ['refused-key']],
  [pipeline({ role: 'input' }), []],
  [pipeline({}), ['broken-reference']],
  [pipeline({ role: 'input' }, { writes: { tables: ['v.w'] } }), ['broken-reference']],
])('checks the files of views: %#', (files, rules) => {
  const root = catalog(files);
  for (const { findings } of [checkCatalog(root), checkPaths([root])])
    expect(findings.map(({ rule }) => rule)).toEqual(rules);
});

it('points at the query’s own line, whichever of its files is named', () => {
  const root = catalog({ [SQL]: 'SELECT 1;\nSELECT 2', [SETTINGS]: {} });
  expect(checkPaths([`${root}/${SETTINGS}`]).findings).toMatchObject([
    { file: `${root}/${SQL}`, line: 1, column: 9, frame: expect.stringContaining('SELECT 1;') },
  ]);
});

it('has views beside tables, in a dataset of their own too', () => {
  const printed = {
    type: 'VIEW',
    schema: { fields: columns },
    view: { query: QUERY, useLegacySql: false },
  };
  const root = catalog({
    [SQL]: `-- Ignored.\n${QUERY}`,
    [SETTINGS]: { description: 'Wins.', materializedView: { refreshIntervalMs: '60000' } },
    'tables/d/old.json': printed,
    'datasets/d.json': { environments: ['dev'] },
  });
  const contents = readCatalog(root);
  expect(contents).toMatchObject({
    tables: [{ id: 'd.t' }],
    views: [
      { id: 'd.old', sql: QUERY },
      { id: 'v.w', description: 'Wins.', materializedView: { refreshIntervalMs: 60_000 } },
    ],
    datasets: [{ name: 'd' }, { name: 'v' }],
  });
  expect(contentsIn(contents, 'prod').views.map(({ id }) => id)).toEqual(['v.w']);
  expect(new Catalog(root).viewIds()).toEqual(['d.old', 'v.w']);
  expect(() => new Catalog(root).table('v.w')).toThrow('v.w is a view');
});
