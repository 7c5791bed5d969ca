import { expect, it } from 'vitest';
import { memoryLimit } from './load-settings';

const columns = (count, more = {}) => Array(count).fill({ type: 'STRING', ...more });
const limitFor = (cores, ...tables) =>
  memoryLimit(
    tables.map((fields) => ({ table: { fields } })),
    cores,
  );

it.each([
  ['a narrow table', 2, [columns(4)], 128, 2],
  ['a narrow table on a large machine', 64, [columns(4)], 576, 16],
  ['the widest of the tables', 8, [columns(4), columns(100)], 564, 5],
  ['500 columns', 8, [columns(500)], 564, 1],
  ['more columns than the threads may take', 8, [columns(2000)], 2064, 1],
  [
    'what records and arrays hold',
    2,
    [columns(10, { mode: 'REPEATED', fields: columns(8) })],
    264,
    2,
  ],
])('limits the memory for %s', (_, cores, tables, megabytes, threads) => {
  expect(limitFor(cores, ...tables)).toBe(
    `SET memory_limit = '${megabytes}MB'; SET threads = ${threads}`,
  );
});
