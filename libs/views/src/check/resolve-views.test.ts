import { expect, it } from 'vitest';
import { openAnalyser } from '../analyser/analyser';
import { resolveViews, type ViewSources } from './resolve-views';
import { TABLES, view } from './shop.test-util';

const analyser = await openAnalyser();

function resolve(queries: Record<string, string>, only?: string[], more?: Partial<ViewSources>) {
  const views = Object.entries(queries).map(([name, sql]) => view(sql, `v.${name}`));
  return resolveViews(analyser, { tables: TABLES, views, ...more }, only);
}
const said = (resolved: ReturnType<typeof resolve>) =>
  [...resolved].flatMap(([id, { findings }]) => findings.map(({ rule }) => `${id} ${rule}`));

it('gives the wanted views after those that they read, and no others', () => {
  const resolved = resolve(
    { a: 'SELECT * FROM v.b', b: 'SELECT id FROM shop.orders', c: 'SELECT fax' },
    ['v.a'],
  );
  expect([...resolved].map(([id, { reads, fields }]) => [id, reads, fields])).toEqual([
    ['v.b', ['shop.orders'], [{ name: 'id', type: 'INTEGER', mode: 'NULLABLE' }]],
    ['v.a', ['v.b'], [{ name: 'id', type: 'INTEGER', mode: 'NULLABLE' }]],
  ]);
});

it('knows what an unjudged view reads, and warns of a view over it', () => {
  const resolved = resolve({
    a: 'SELECT * FROM lib.t(TABLE shop.orders), `shop.events_*`',
    b: 'SELECT anything FROM v.a',
  });
  expect(resolved.get('v.a').reads).toEqual(['shop.events_2025', 'shop.orders']);
  expect(resolved.get('v.b').findings).toMatchObject([{ rule: 'view-not-checked', column: 22 }]);
});

it('knows what a wildcard without backticks reads', () => {
  expect(resolve({ a: 'SELECT id FROM shop.ev*' }).get('v.a').reads).toEqual(['shop.events_2025']);
});

it('refuses each view of a circle, and not one that only reads it', () => {
  const resolved = resolve({
    a: 'SELECT * FROM v.b',
    b: 'SELECT * FROM v.a',
    c: 'SELECT * FROM v.a',
    d: 'SELECT * FROM v.d',
  });
  expect(said(resolved)).toEqual([
    'v.a view-circle',
    'v.b view-circle',
    'v.d view-circle',
    'v.c view-not-checked',
  ]);
  expect(resolved.get('v.a').findings[0].message).toContain('v.a reads v.b reads v.a');
});

it('allows a chain of 15 views, and not 16', () => {
  const chain = Array.from({ length: 16 }, (_, n) => [
    `n${n + 1}`,
    n ? `SELECT * FROM v.n${n}` : 'SELECT 1 AS a',
  ]);
  expect(said(resolve(Object.fromEntries(chain)))).toEqual(['v.n16 view-too-deep']);
});

it('tells names apart by letter case, unless the dataset does not', () => {
  const queries = {
    a: 'SELECT 1 AS x',
    A: 'SELECT 1 AS y',
    b: 'SELECT x, y, id FROM v.a, v.A AS c, SHOP.ORDERS',
  };
  const datasets = [{ name: 'shop', isCaseInsensitive: true }];
  expect(said(resolve(queries, undefined, { datasets }))).toEqual([]);
});

it('says so when a view names an environment’s project', () => {
  const resolved = resolve({ a: 'SELECT id FROM `acme-prod.shop.orders`' }, undefined, {
    projects: ['acme-prod'],
  });
  expect(resolved.get('v.a').findings[0].message).toContain(
    'Every environment would read acme-prod',
  );
});

it('goes on after a query that is too deep for the analyser', () => {
  const resolved = resolve({
    a: `SELECT ${'1 + '.repeat(8000)}1 AS a`,
    b: `SELECT ${'ABS('.repeat(3000)}1${')'.repeat(3000)} AS a`,
    c: 'SELECT fax FROM shop.orders',
    d: 'SELECT id FROM shop.orders',
  });
  expect(said(resolved)).toEqual([
    'v.a view-not-checked',
    'v.b view-not-checked',
    'v.c unknown-name',
  ]);
  expect(resolved.get('v.d').fields).toHaveLength(1);
});
