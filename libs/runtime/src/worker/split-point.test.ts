import fc from 'fast-check';
import { expect, it } from 'vitest';
import { splitPoint } from './split-point';

it.each([
  ['keeps the share that is asked for', 0, Infinity, 0.5, 16, [], 8],
  ['counts from the element in hand', 7, Infinity, 0.5, 16, [], 12],
  ['counts up to an earlier split', 0, 8, 0.5, 16, [], 4],
  ['keeps the element in hand', 3, Infinity, 0, 16, [], 4],
  ['keeps one element before it has begun', -1, Infinity, 0, 16, [], 1],
  ['goes on when the estimate was too low', 20, Infinity, 0.5, 16, [], 21],
  ['takes the nearest allowed place', 0, Infinity, 0.5, 16, [2, 10, 15], 10],
  ['declines when every allowed place is behind it', 5, Infinity, 0.5, 16, [2, 5], undefined],
  ['declines when nothing is left', 3, 4, 0, 16, [], undefined],
])('%s', (_, index, stop, fraction, estimate, allowed, expected) => {
  expect(splitPoint({ index, stop }, { fraction, estimate, allowed })).toBe(expected);
});

it('never gives back what it has read, or what it gave back before', () => {
  const place = fc.integer({ min: 0, max: 40 });
  const wish = fc.record({
    fraction: fc.double({ min: 0, max: 1, noNaN: true }),
    estimate: place,
    allowed: fc.array(place, { maxLength: 4 }),
  });
  fc.assert(
    fc.property(place, place, wish, (read, ahead, wanted) => {
      const position = { index: read - 1, stop: ahead ? read + ahead : Infinity };
      const point = splitPoint(position, wanted);
      if (point === undefined) return;
      expect(point).toBeGreaterThan(Math.max(position.index, 0));
      expect(point).toBeLessThan(position.stop);
      expect(wanted.allowed.length ? wanted.allowed : [point]).toContain(point);
    }),
  );
});
