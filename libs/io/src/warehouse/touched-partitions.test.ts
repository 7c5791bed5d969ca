import { expect, it } from 'vitest';
import { refuseTooManyPartitions } from '../bigquery/partition-limit';
import { inPartitions, partitionNames, partitionTally } from './touched-partitions';

const COLUMNS = [{ name: 'At', type: 'TIMESTAMP', mode: 'NULLABLE' }];
const byTime = (type) => ({ id: 'd.t', fields: COLUMNS, timePartitioning: { type, field: 'at' } });

function spansOf(table, values) {
  const tally = partitionTally(table, COLUMNS);
  tally.add(values.map((At) => ({ At })));
  return tally.spans();
}
const days = (from, length) =>
  Array.from({ length }, (_, n) => new Date((from + n) * 86_400_000).toISOString().slice(0, 10));

it.each([
  ['HOUR', ['2025-12-31T23', '2026-01-01T00', '2026-01-01T05', '2026-02-01T00']],
  ['DAY', ['2025-12-31', '2026-01-01', '2026-02-01']],
  ['MONTH', ['2025-12', '2026-01', '2026-02']],
  ['YEAR', ['2025', '2026']],
])('names the partitions by %s', (type, names) => {
  const times = ['2025-12-31T23:59:59Z', '2026-01-01T00:00:00Z', '2026-01-01T05:00:00Z'];
  const others = ['2026-02-01T00:00:00Z', null, '1959-12-31T00:00:00Z', '9999-12-31T00:00:00Z'];
  const spans = spansOf(byTime(type), [...times, ...others]);
  expect(partitionNames(byTime(type), spans)).toEqual(['__NULL__', '__UNPARTITIONED__', ...names]);
});

it('writes neighbours as one condition of constants', () => {
  const spans = spansOf(byTime('MONTH'), ['2026-01-05', '2025-12-05', null, '1900-01-01']);
  expect(inPartitions(byTime('MONTH'), spans, 'c')).toBe(
    "(c IS NULL OR c NOT BETWEEN '1960-01-01 00:00:00+00' AND '2159-12-31 23:59:59.999999+00' OR c BETWEEN '2025-12-01 00:00:00+00' AND '2026-01-31 23:59:59.999999+00')",
  );
  expect(inPartitions(byTime('MONTH'), [], 'c')).toBe('(FALSE)');
});

it('names ranges of integers by their starts, and nothing for ingestion time', () => {
  const table = { rangePartitioning: { field: 'at', start: -15, end: 22, interval: 10 } };
  expect(partitionNames(table, spansOf(table, [-16, -15, -6n, 5, 21, 22]))).toEqual([
    ...['__UNPARTITIONED__', '-15', '5', '15'],
  ]);
  expect(partitionTally({ timePartitioning: { type: 'DAY' } }, COLUMNS)).toBeUndefined();
});

it('takes 4,000 partitions and no more, however many shards they come from', () => {
  const shard = (from, length) => spansOf(byTime('DAY'), days(from, length));
  const judge = (more) => () => refuseTooManyPartitions('d.t', [...shard(0, 3000), ...more]);
  expect(judge(shard(1000, 3000))).not.toThrow();
  expect(judge(shard(1000, 3001))).toThrow(/d\.t fall into at least 4,001 partitions[^]*MONTH/);
});
