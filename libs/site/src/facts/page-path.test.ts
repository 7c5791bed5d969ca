import { expect, it } from 'vitest';
import { pagePath } from './page-path';

it('names a page after a plain name', () => {
  expect(pagePath({ kind: 'table', name: 'shop.orders' })).toBe('tables/shop.orders.html');
  expect(pagePath({ kind: 'pipeline', name: 'csv-load' })).toBe('pipelines/csv-load.html');
});

it('gives each awkward name a file of its own, on any file system', () => {
  const long = 'x'.repeat(1023);
  const names = ['a.b', 'a.B', 'A.b', 'a.b c', 'a.b-c', 'a.é', 'a.e\u0301', 'a.注文', 'a.顧客'];
  names.push(`a.${long}1`, `a.${long}2`, 'index', 'nul', 'con.orders', '..', '../a');
  const paths = names.map((name) => pagePath({ kind: 'table', name }));
  expect(new Set(paths).size).toBe(names.length);
  for (const path of paths) {
    expect(path).toMatch(/^tables\/[a-z0-9_~-][a-z0-9_.~-]{0,120}\.html$/);
    expect(path).not.toMatch(/\/(index|nul|con)\./);
  }
});
