import { expect, it } from 'vitest';
import { Finder, wordsOf } from './finder';

const finder = new Finder();
finder.add({
  pages: [
    ['table', 'shop.refunds', 'r.html', 'Money paid back for an order.'],
    ['table', 'shop.orders', 'o.html', ''],
  ],
  columns: [
    [0, 'reorder', ''],
    [0, 'amount', 'In euros.'],
    [1, 'order_id', ''],
    [1, 'line.order', ''],
    [1, 'amount', 'Before tax.'],
    [1, 'Größe é', ''],
  ],
  isLast: true,
});
const found = (query: string) => finder.find(wordsOf(query), 10).hits.map(({ path }) => path);

it('puts whole names first, then their starts, their middles and descriptions', () => {
  expect(found('order')).toEqual([
    'o.html#column-line.order',
    'o.html',
    'o.html#column-order_id',
    'r.html#column-reorder',
    'r.html',
  ]);
});

it.each([
  ['shop.orders.amount', ['o.html#column-amount']],
  ['amount  REFUNDS', ['r.html#column-amount']],
  ['tax amount', ['o.html#column-amount']],
  ['shop.refunds', ['r.html']],
  ['größe e\u0301', ['o.html#column-Gr%C3%B6%C3%9Fe%20%C3%A9']],
  ['amount pounds', []],
  ['(*', []],
])('finds what has every word of %j', (query, paths) => {
  expect(found(query)).toEqual(paths);
});

it('counts the hits that it leaves out', () => {
  expect(finder.find(['order'], 1)).toMatchObject({ hits: [{ name: 'line.order' }], total: 5 });
});

it('finds a word that is typed without its accents', () => {
  expect(found('große')).toHaveLength(1);
});
