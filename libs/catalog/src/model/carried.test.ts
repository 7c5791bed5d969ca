import { describe, expect, it } from 'vitest';
import { afterCarrying, carriedColumns } from './carried';
import { swapLabels } from './swaps';
import type { Field, Table } from './table';

/** `b<a` is the column b, which was a. */
const table = (columns: string, more: Partial<Table> = {}): Table => ({
  id: 'shop.orders',
  deletionProtection: true,
  fields: columns.split(' ').map((column): Field => {
    const [name = '', ...earlier] = column.split('<');
    const was = earlier.length ? { was: earlier.map((name) => ({ name })) } : {};
    return { name, type: 'STRING', mode: 'NULLABLE', ...was };
  }),
  ...more,
});
const moves = (stored: Table, wanted: Table) =>
  carriedColumns(stored, wanted)
    .map(({ from, to }) => `${to.name}<${from.name}`)
    .join(' ');

describe('carriedColumns', () => {
  it.each([
    ['a rename', 'a', 'b<a', 'b<a'],
    ['a rename that is done', 'b', 'b<a', ''],
    ['a name that is used again', 'a', 'a b<a', 'b<a'],
    ['a name that has been used again', 'a b', 'a b<a', ''],
    ['a chain', 'a b', 'b<a c<b', 'b<a c<b'],
    ['half a chain', 'a c', 'b<a c<b', 'b<a'],
    ['a chain that is done', 'b c', 'b<a c<b', ''],
    ['a skipped version', 'a', 'c<b<a', 'c<a'],
    ['the newest of two names', 'a b', 'a c<b<a', 'c<b'],
    ['a swap', 'a b', 'a<b b<a', 'a<b b<a'],
    ['a circle of three', 'a b c', 'a<b b<c c<a', 'a<b b<c c<a'],
    ['a swap that the stored table declares', 'b<a a<b', 'a<b b<a', ''],
    ['a swap by way of a third name', 't b', 'a<b b<t<a', 'a<b b<t'],
    ['a change of letter case', 'id', 'ID<id', 'ID<id'],
    ['a change of letter case that is done', 'ID', 'ID<id', ''],
    ['an old name in another case', 'Fax', 'phone<fax', 'phone<Fax'],
    ['a name that two columns claim', 'a', 'b<a c<x<a', ''],
    ['a new name that is taken', 'a b', 'b<a', ''],
  ])('%s', (_, stored, wanted, expected) => {
    expect(moves(table(stored), table(wanted))).toBe(expected);
  });

  it('knows by its label that a live table has swapped', () => {
    const wanted = table('a<b b<a');
    expect(moves(table('a b', { labels: swapLabels(wanted) }), wanted)).toBe('');
    expect(moves(table('a b', { labels: swapLabels(table('a<c c<a')) }), wanted)).toBe('a<b b<a');
    expect(swapLabels(table('b<a c<b'))).toEqual({});
  });

  it('changes a type only from the one that is declared', () => {
    const stored = table('a', { clustering: ['A'] });
    const after = (was: Field['was']) => {
      const fields: Field[] = [{ name: 'b', type: 'INTEGER', mode: 'NULLABLE', was }];
      return afterCarrying(stored, carriedColumns(stored, { ...stored, fields }));
    };
    expect(after([{ name: 'a', type: 'STRING' }])).toMatchObject({
      fields: [{ name: 'b', type: 'INTEGER' }],
      clustering: ['b'],
    });
    expect(after([{ name: 'a', type: 'DATE' }]).fields).toEqual(table('b').fields);
  });
});
