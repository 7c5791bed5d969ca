import { expect, it } from 'vitest';
import { repeatWarning, sortFiles } from './sort-files';

const file = (name: string, digest: string) => ({ name, digest, version: '' });
const ORDERS = { table: 'd.orders', taken: [file('first', 'x'), file('second', 'x')] };

it('takes the first of equal new files by name, whatever their order', () => {
  const { fresh, repeats } = sortFiles(
    [file('c', 'y'), file('a', 'x'), file('b', 'y')],
    [ORDERS],
    true,
  );
  expect(fresh).toEqual([file('b', 'y')]);
  expect(repeats).toEqual([
    { file: 'a', as: 'first', table: 'd.orders' },
    { file: 'c', as: 'b' },
  ]);
  expect(repeatWarning(repeats)).toEqual([
    'd.orders has taken the content of a before, as first, so appending it repeats its rows. The same goes for 1 other file. To skip such files, pass --new-files-only.',
  ]);
});

it('refuses to choose where only some tables have a file', () => {
  const sort = (mustAgree) => () =>
    sortFiles([file('a', 'x')], [ORDERS, { table: 'd.totals', taken: [] }], mustAgree);
  expect(sort(true)).toThrow('d.orders has taken a, but d.totals has not');
  expect(sort(false)).not.toThrow();
});
