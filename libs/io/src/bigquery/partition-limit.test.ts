import { expect, it } from 'vitest';
import { partitionTally, refuseTooManyPartitions } from './partition-limit';

const COLUMNS = [{ name: 'At', type: 'TIMESTAMP', mode: 'NULLABLE' }];
const byTime = (type) => ({ id: 'd.t', timePartitioning: { type, field: 'at' } });

function spansOf(table, values) {
  const tally = partitionTally(table, COLUMNS);
  tally.add(values.map((At) => ({ At })));
  return tally.spans();
}
const days = (from, length) =>
  Array.from({ length }, (_, n) => new Date((from + n) * 86_400_000).toISOString().slice(0, 10));

it.each([
  ['HOUR', [2, 1, 1]],
  ['DAY', [2, 1]],
  ['MONTH', [3]],
  ['YEAR', [2]],
])('counts the runs of partitions by %s', (type, lengths) => {
  const times = ['2025-12-31T23:59:59Z', '2026-01-01T00:00:00Z', '2026-01-01T05:00:00Z'];
  const others = ['2026-02-01T00:00:00Z', null, '1959-12-31T00:00:00Z', '9999-12-31T00:00:00Z'];
  const spans = spansOf(byTime(type), [...times, ...others]);
  expect(spans.map(([first, last]) => last - first + 1)).toEqual(lengths);
});

it('counts ranges of integers, and nothing for ingestion time', () => {
  const rangePartitioning = { field: 'at', start: -15, end: 22, interval: 10 };
  expect(spansOf({ rangePartitioning }, [-16, -15, -6n, 5, 21, 22])).toEqual([
    [0, 0],
    [2, 3],
  ]);
  expect(partitionTally({ timePartitioning: { type: 'DAY' } }, COLUMNS)).toBeUndefined();
});

it('takes 4,000 partitions and no more, in one shard or across several', () => {
  const shard = (from, length) => spansOf(byTime('DAY'), days(from, length));
  const judge = (more) => () => refuseTooManyPartitions('d.t', [...shard(0, 3000), ...more]);
  expect(judge(shard(1000, 3000))).not.toThrow();
  expect(judge(shard(1000, 3001))).toThrow(/d\.t fall into at least 4,001 partitions[^]*MONTH/);
  expect(() => shard(0, 4001)).toThrow('at least 4,001 partitions');
});
