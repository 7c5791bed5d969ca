import fc from 'fast-check';
import { expect, it } from 'vitest';
import { excerptOf } from './graph';
import { layoutOf, NODE } from './layout';

const subject = (index: number) => ({ kind: 'table', name: `d.t${index}` }) as const;

it('keeps nodes apart and in the picture, and joins each arrow to its own two, circles included', () => {
  const pair = fc.tuple(fc.nat(7), fc.nat(7)).filter(([from, to]) => from !== to);
  fc.assert(
    fc.property(fc.uniqueArray(pair, { minLength: 1, selector: String }), (pairs) => {
      const excerpt = excerptOf(
        pairs.map(([from, to]) => ({ from: subject(from), to: subject(to) })),
      );
      const { width, height, corners, routes } = layoutOf(excerpt);
      const nodesAt = ({ x, y }) =>
        corners.flatMap((corner, index) =>
          x >= corner.x &&
          x <= corner.x + NODE.width &&
          y >= corner.y &&
          y <= corner.y + NODE.height
            ? index
            : [],
        );
      expect(corners.map(nodesAt)).toEqual(corners.map((_, index) => [index]));
      expect(routes.map((points) => points.flatMap(nodesAt))).toEqual(excerpt.arrows);
      const points = [...corners, ...routes.flat()];
      expect(points.filter(({ x, y }) => !(x >= 0 && y >= 0 && x <= width && y <= height))).toEqual(
        [],
      );
    }),
    { numRuns: 50 },
  );
});
