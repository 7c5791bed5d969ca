import { rmSync } from 'node:fs';
import { comparePaths, compareWithBase, DIFF_FORMATS, isBlocking } from '@headrace/catalog';
import { repository, scratch, writeFiles } from '@headrace/test-support';
import { describe, expect, it } from 'vitest';
import { judgeComparison } from './judge-comparison';

const col = (name: string, type = 'STRING', more = {}) => ({ name, type, ...more });
const [id, fax, city] = [col('id', 'INTEGER'), col('fax'), col('city')];
const address = (...fields: object[]) => col('address', 'RECORD', { fields });
const T = 'tables/d/t.json';
const views = (queries: Record<string, string>) =>
  Object.fromEntries(Object.entries(queries).map(([name, sql]) => [`views/v/${name}.sql`, sql]));

/** A file that `edits` gives as null is deleted. */
function diff(files: object, edits: object) {
  const after = Object.entries({ ...files, ...edits }).filter(([, text]) => text !== null);
  const folder = (all: object) => {
    const root = scratch();
    writeFiles(`${root}/schemas`, all);
    return `${root}/schemas`;
  };
  return judgeComparison(comparePaths(folder(files), folder(Object.fromEntries(after))));
}
const brief = (changes) =>
  changes.map(({ table, rule, column }) => `${table} ${rule} ${column ?? ''}`.trim()).sort();
const approving = (...entries: string[]) => ({
  'approvals.json': entries.map((entry) => {
    const [table, rule, column = null] = entry.split(' ');
    return { table, rule, column, reason: 'Nobody reads it.' };
  }),
});

describe('a dropped column', () => {
  const files = {
    [T]: [id, fax],
    'tables/d/out.json': [id],
    'pipelines/copy.json': {
      description: 'Copies.',
      parameters: {
        from: { type: 'table', role: 'input', help: 'In.', schema: 'v.all' },
        to: { type: 'table', help: 'Out.', schema: 'd.out' },
      },
    },
    ...views({
      all: 'SELECT * FROM d.t',
      deep: '-- Faxes.\r\nSELECT id,\r\n  fax\r\nFROM `v.all`;\r\n',
      deeper: 'SELECT * FROM v.deep',
      ids: 'SELECT id FROM `d`.t',
      later: 'SELECT id FROM d.out',
      apart: "SELECT 'd.t' AS name -- FROM d.t",
    }),
  };

  it('breaks a view at any depth, whatever is approved', async () => {
    const changes = await diff(files, {
      [T]: [id],
      ...approving('d.t column-removed fax', 'v.all view-column-removed fax'),
    });
    expect(brief(changes)).toEqual([
      'd.t column-removed fax',
      'v.all view-column-removed fax',
      'v.deep view-broken',
    ]);
    expect(changes[1]).toMatchObject({ effect: 'breaks-readers', approved: true });
    expect(changes.filter(isBlocking)).toMatchObject([
      { effect: 'rejected', line: 3, file: expect.stringMatching(/views\/v\/deep\.sql$/) },
    ]);
    expect(changes[0].downstream).toEqual({
      views: ['v.all', 'v.deep', 'v.deeper', 'v.ids', 'v.later'],
      pipelines: ['copy'],
    });
    for (const format of ['text', 'markdown', 'github']) {
      const report = DIFF_FORMATS[format](changes);
      expect(report).toContain('deep.sql, line 3');
      expect(report).toContain('v.ids and v.later; the pipeline copy.');
      expect(report).not.toContain('"rule": "view-broken"');
    }
  });

  it('is judged with the whole catalog when only its file is named', async () => {
    const inTableFile = { view: { query: 'SELECT fax FROM d.t' } };
    const all = { ...files, 'tables/d/old.json': inTableFile, 'tables/d/bad.json': '{' };
    const root = repository(
      Object.fromEntries(Object.entries(all).map(([path, text]) => [`schemas/${path}`, text])),
    );
    const catalog = `${root}/schemas`;
    writeFiles(catalog, { [T]: [id], ...views({ deep: 'SELECT id FROM v.all' }) });
    rmSync(`${catalog}/views/v/deeper.sql`);
    const changes = await judgeComparison(compareWithBase('main', [`${catalog}/${T}`], catalog));
    expect(brief(changes)).toEqual([
      'd.old view-broken',
      'd.t column-removed fax',
      'v.all view-column-removed fax',
      'v.deep view-column-removed fax',
    ]);
  });
});

it('follows renames, new types and nested fields', async () => {
  const was = [
    col('id', 'STRING', { was: { type: 'INTEGER' } }),
    col('phone', 'STRING', { was: 'fax' }),
  ];
  const changes = await diff(
    {
      [T]: [id, fax],
      'tables/d/n.json': [address(city, col('zip'))],
      ...views({
        sum: 'SELECT id + 1 AS next FROM d.t',
        fax: 'SELECT fax FROM d.t',
        all: 'SELECT * FROM d.t',
        cast: 'SELECT CAST(id AS STRING) AS id FROM d.t',
        whole: 'SELECT address FROM d.n',
        zip: 'SELECT address.zip FROM d.n',
      }),
    },
    { [T]: was, 'tables/d/n.json': [address(city)] },
  );
  expect(brief(changes.filter(({ kind }) => kind === 'view'))).toEqual([
    'v.all view-column-added phone',
    'v.all view-column-removed fax',
    'v.all view-column-retyped id',
    'v.fax view-broken',
    'v.sum view-broken',
    'v.whole view-column-removed address.zip',
    'v.zip view-broken',
  ]);
  expect(changes.find(({ table }) => table === 'v.fax').message).toContain('"phone", its new name');
});

it('rejects deleting what a view reads, and a view that is added or edited with an error', async () => {
  const changes = await diff(
    {
      [T]: [id],
      ...views({
        a: 'SELECT id\nFROM d.t',
        b: 'SELECT 1 AS n',
        c: 'SELECT n FROM v.b',
        e: 'SELECT 1 AS n',
      }),
    },
    { [T]: null, 'views/v/b.sql': null, ...views({ e: 'SELECT nothing', f: 'SELECT 1' }) },
  );
  expect(brief(changes)).toEqual([
    'd.t table-removed',
    'v.a view-broken',
    'v.b view-removed',
    'v.c view-broken',
    'v.e view-broken',
    'v.e view-changed',
    'v.f view-added',
    'v.f view-broken',
  ]);
  expect(changes.find(({ table }) => table === 'v.a').message).toMatch(
    /line 2: It reads d.t, which is deleted/,
  );
});

it('lets a broken view stay, or be mended', async () => {
  const changes = await diff(
    {
      [T]: [id],
      ...views({
        stays: 'SELECT nope FROM d.t',
        mended: 'SELECT idd FROM d.t',
        hidden: 'SELECT nope FROM v.mended',
      }),
    },
    { [T]: [id, fax], ...views({ mended: 'SELECT id FROM d.t' }) },
  );
  expect(brief(changes)).toEqual([
    'd.t column-added fax',
    'v.hidden view-still-broken',
    'v.mended view-changed',
    'v.stays view-still-broken',
  ]);
  expect(changes.some(isBlocking)).toBe(false);
});

it('does not pass in silence what it cannot analyse', async () => {
  const changes = await diff(
    {
      [T]: [id, fax],
      ...views({
        certain: 'SELECT lib.f(fax) AS x FROM d.t',
        star: 'SELECT *, lib.f(id) AS x FROM d.t',
        above: 'SELECT fax FROM v.star',
        project: 'SELECT fax FROM `my-project.d.t`',
        wild: 'SELECT fax FROM `d.t*`',
        bare: 'SELECT fax FROM d.t*',
        every: 'SELECT fax FROM d.*',
        other: 'SELECT lib.f(id) AS x FROM d.t',
      }),
    },
    { [T]: [id] },
  );
  expect(brief(changes)).toEqual([
    'd.t column-removed fax',
    'v.above view-not-judged',
    'v.bare view-not-judged',
    'v.certain view-broken',
    'v.every view-not-judged',
    'v.other view-partly-judged',
    'v.project view-not-judged',
    'v.star view-not-judged',
    'v.wild view-not-judged',
  ]);
});

it('stops an edit that may take a view’s columns unseen', async () => {
  const changes = await diff(
    {
      [T]: [id, fax],
      'tables/d/c.json': [id],
      'tables/README.md': 'No dataset.',
      ...views({
        typo: 'SELECT * FROM d.t',
        above: 'SELECT fax FROM v.typo, d.c',
        udf: 'SELECT id FROM d.c',
        loses: 'SELECT lib.f(id) AS k, id FROM d.c',
        keeps: 'SELECT lib.f(id) AS k FROM d.c',
        open: 'SELECT * FROM crm.people',
        noted: 'SELECT * FROM crm.people',
      }),
    },
    views({
      typo: 'SELECT * FROM d.tt',
      udf: 'SELECT lib.f(id) AS id FROM d.c',
      loses: 'SELECT lib.f(id) AS k FROM d.c',
      keeps: 'SELECT lib.f(id) AS k FROM d.c WHERE id > 1',
      open: 'SELECT name FROM crm.people',
      noted: 'SELECT * -- All.\nFROM crm.people',
    }),
  );
  expect(brief(changes.filter(isBlocking))).toEqual([
    'v.loses view-column-removed id',
    'v.open view-columns-unknown',
    'v.typo view-columns-unknown',
    'v.udf view-columns-unknown',
  ]);
  expect(changes.filter(isBlocking).find(({ table }) => table === 'v.typo')).toMatchObject({
    effect: 'unknown',
    message: expect.stringMatching(/"d.tt" is not in the catalog.*Did you mean "d.t"/),
    downstream: { views: ['v.above'] },
  });
});

it('stops a view that reads the other column after a swap', async () => {
  const changes = await diff(
    {
      [T]: [id, fax, city],
      ...views({
        named: 'SELECT id FROM d.t WHERE fax IS NULL',
        star: 'SELECT * FROM d.t',
        alias: 'SELECT id AS fax FROM d.t',
        edited: 'SELECT fax AS n FROM d.t',
      }),
    },
    {
      [T]: [id, col('fax', 'STRING', { was: 'city' }), col('city', 'STRING', { was: 'fax' })],
      ...views({ edited: 'SELECT city AS n FROM d.t' }),
    },
  );
  expect(brief(changes.filter(isBlocking))).toEqual([
    'v.named view-column-redirected fax',
    'v.star view-column-redirected city',
    'v.star view-column-redirected fax',
  ]);
});

it('keeps a view out of an environment that lacks its table', async () => {
  const changes = await diff(
    { [T]: [id], ...views({ a: 'SELECT id FROM d.t' }) },
    { 'datasets/d.json': { environments: ['dev'] } },
  );
  expect(changes.find(({ rule }) => rule === 'view-broken').message).toContain(
    'deployed to every environment, but reads "d.t", which is deployed only to dev',
  );
});

it('stops a subquery whose name falls to the outer query’s column', async () => {
  const changes = await diff(
    {
      [T]: [id, fax],
      'tables/d/u.json': [id, fax],
      ...views({
        falls: 'SELECT id FROM d.u WHERE fax IN (SELECT fax FROM d.t)',
        apart: 'SELECT u.fax FROM d.u JOIN d.t USING (id)',
      }),
    },
    { [T]: [id] },
  );
  expect(brief(changes)).toEqual(['d.t column-removed fax', 'v.falls view-column-redirected fax']);
});

it('stops a view that only serialises what is dropped or retyped', async () => {
  const changes = await diff(
    {
      [T]: [id, fax, address(city, col('zip'))],
      ...views({
        row: 'SELECT 1 AS n,\n  FARM_FINGERPRINT(to_json_string(c)) AS digest FROM d.t c',
        nested: 'SELECT TO_JSON([address], stringify_wide_numbers => TRUE) AS j FROM d.t',
        all: 'SELECT * EXCEPT (id, address), FORMAT("%t", STRUCT(t.address.city)) AS s FROM d.t t',
        both: 'SELECT *, JSON_OBJECT("row", a) AS j FROM v.all a',
        apart: 'SELECT TO_JSON_STRING(address.city) AS j FROM d.t',
      }),
    },
    {
      [T]: [col('id', 'STRING', { was: { type: 'INTEGER' } }), address(city), col('more')],
    },
  );
  expect(brief(changes.filter(isBlocking).filter(({ kind }) => kind === 'view'))).toEqual([
    'v.all view-column-removed fax',
    'v.both view-column-removed fax',
    'v.nested view-column-removed zip',
    'v.row view-column-removed address.zip',
    'v.row view-column-removed fax',
    'v.row view-column-retyped id',
  ]);
  expect(changes.find(({ table, column }) => table === 'v.row' && column === 'fax')).toMatchObject({
    line: 2,
    message: expect.stringContaining('"fax" is removed in what the view gives to TO_JSON_STRING'),
  });
});

it('replaces a materialized view with a column that it stores', async () => {
  const changes = await diff(
    {
      [T]: [id, fax],
      ...views({
        counts: 'SELECT fax, COUNT(id) AS n FROM d.t GROUP BY fax',
        faxes: 'SELECT fax, COUNT(*) AS n FROM d.t GROUP BY fax',
      }),
      'views/v/counts.json': { materializedView: {} },
      'views/v/faxes.json': { materializedView: {} },
    },
    { [T]: [col('id', 'NUMERIC', { was: { type: 'INTEGER' } }), fax] },
  );
  expect(brief(changes)).toEqual(['d.t retype-declared id', 'v.counts view-replaced']);
});
