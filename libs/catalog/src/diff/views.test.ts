import { scratch, writeFiles } from '@headrace/test-support';
import { expect, it } from 'vitest';
import { comparePaths, diffPaths } from './compare-paths';

const [T, SQL, SETTINGS] = ['tables/d/t.json', 'views/d/v.sql', 'views/d/v.json'];
const columns = [{ name: 'a', type: 'STRING' }];
const QUERY = 'SELECT a FROM d.t';
const plain = { [SQL]: QUERY };
const having = (settings: object, sql = QUERY) => ({ [SQL]: sql, [SETTINGS]: settings });
const stored = (more = {}, sql = QUERY) => having({ materializedView: more }, sql);
const asTable = { 'tables/d/v.json': columns };
const inTableFile = (query: string) => ({ 'tables/d/v.json': { view: { query } } });

function folder(files: object, name = 'schemas') {
  const root = `${scratch()}/${name}`;
  writeFiles(root, { [T]: columns, ...files });
  return root;
}

it.each<[object, object, string[]]>([
  [{}, plain, ['safe view-added']],
  [plain, {}, ['breaks-readers view-removed']],
  [plain, { [SQL]: `${QUERY} LIMIT 1` }, ['safe view-changed']],
  [plain, { 'views/d/v.SQL': `\ufeff${QUERY};\r\n` }, []],
  [plain, inTableFile(QUERY), []],
  [inTableFile(QUERY), inTableFile('SELECT 1 AS a'), ['safe view-changed']],
  [inTableFile(QUERY), {}, ['breaks-readers view-removed']],
  [asTable, plain, ['replaces-table kind-changed']],
  [asTable, inTableFile(QUERY), ['replaces-table kind-changed']],
  [plain, asTable, ['replaces-table kind-changed']],
  [plain, { ...plain, ...asTable }, ['rejected invalid-file']],
  [plain, having({ labels: { a: 'b' } }), ['safe settings-changed']],
  [plain, having({ lables: {} }), ['rejected invalid-file']],
  [having({}), { [SETTINGS]: {} }, ['rejected invalid-file']],
  [plain, { ...plain, 'views/w.sql': QUERY }, ['rejected invalid-file']],
  [plain, having({ authorizedOn: ['d'] }), ['safe view-authorized']],
  [having({ authorizedOn: ['d'] }), plain, ['breaks-readers view-unauthorized']],
  [plain, having({ expirationTime: 1 }), ['breaks-readers view-expiry-shortened']],
  [plain, stored(), ['safe view-replaced']],
  [stored(), stored({}, `${QUERY} WHERE TRUE`), ['safe view-replaced']],
  [stored(), stored({ allowNonIncrementalDefinition: true }), ['safe view-replaced']],
  [stored(), stored({ enableRefresh: false }), ['safe settings-changed']],
  [stored(), stored({ enableRefresh: true }), []],
])('judges the files of a view from %j to %j', (before, after, expected) => {
  const changes = comparePaths(folder(before), folder(after)).conclude(() => ({ changes: [] }));
  expect(changes.map(({ effect, rule }) => `${effect} ${rule}`)).toEqual(expected);
});

it('blocks on a view that is reached where nothing analyses it, in folders of any name', () => {
  const wider = { ...plain, [T]: [...columns, { name: 'b', type: 'STRING' }] };
  expect(diffPaths(folder(plain, 'old'), folder(wider, 'new'))).toMatchObject([
    { rule: 'column-added', downstream: { views: ['d.v'], pipelines: [] } },
    { rule: 'view-not-judged', table: 'd.v', effect: 'unknown' },
  ]);
});

it('needs no analyser for a change that no view can notice', () => {
  const described = { ...plain, [T]: [{ ...columns[0], description: 'A.' }] };
  const elsewhere = { ...plain, 'tables/d/u.json': columns };
  for (const after of [described, elsewhere])
    expect(comparePaths(folder(plain), folder(after)).reachesViews).toBe(false);
});

it('keeps a dataset whose file goes while it has views', () => {
  const views = { 'views/e/v.sql': QUERY };
  expect(diffPaths(folder({ ...views, 'datasets/e.json': {} }), folder(views))).toEqual([]);
});
