import { graphlib, layout } from '@dagrejs/dagre';
import type { Excerpt } from './graph';

export interface Point {
  x: number;
  y: number;
}

export interface Layout {
  width: number;
  height: number;
  /** The top left corner of each node. */
  corners: Point[];
  /** For each arrow, the points that it passes, from left to right unless it leads back. */
  routes: Point[][];
}

export const NODE = { width: 168, height: 48 };
const MARGIN = 6;

function route(from: Point, to: Point, bends: Point[]): Point[] {
  const reach = (Math.sign(to.x - from.x) * NODE.width) / 2;
  // Of dagre's points, every second one lies in a column of nodes that the arrow has to cross.
  const crossings = bends
    .slice(1, -1)
    .filter((_, index) => index % 2 === 1)
    .flatMap(({ x, y }) => [
      { x: x - reach, y },
      { x: x + reach, y },
    ]);
  // An arrow that leads back runs lower, clear of the one that leads there.
  const drop = reach < 0 ? 12 : 0;
  return [
    { x: from.x + reach, y: from.y + drop },
    ...crossings,
    { x: to.x - reach, y: to.y + drop },
  ];
}

function layOut({ nodes, arrows }: Excerpt, gap: number): Layout {
  const graph = new graphlib.Graph();
  graph.setGraph({ rankdir: 'LR', nodesep: 12, edgesep: 12, ranksep: gap });
  nodes.forEach((_, index) => graph.setNode(String(index), { ...NODE }));
  for (const [from, to] of arrows) graph.setEdge(String(from), String(to), {});
  layout(graph);
  const centres = nodes.map((_, index) => graph.node(String(index)) as Point);
  const corners = centres.map(({ x, y }) => ({ x: x - NODE.width / 2, y: y - NODE.height / 2 }));
  const routes = arrows.map(([from, to]) => {
    const { points } = graph.edge(String(from), String(to)) as { points: Point[] };
    return route(centres[from]!, centres[to]!, points);
  });
  // dagre's own size leaves out an arrow that passes above or below all nodes.
  const heights = [
    ...corners.flatMap(({ y }) => [y, y + NODE.height]),
    ...routes.flat().map(({ y }) => y),
  ];
  const top = Math.min(...heights) - MARGIN;
  const moved = ({ x, y }: Point): Point => ({ x: x + MARGIN, y: y - top });
  return {
    width: Math.max(...corners.map(({ x }) => x)) + NODE.width + 2 * MARGIN,
    height: Math.max(...heights) + MARGIN - top,
    corners: corners.map(moved),
    routes: routes.map((points) => points.map(moved)),
  };
}

/** The width of a page on a laptop, and the gaps between columns of nodes. */
const ROOM = 1050;
const GAPS = { narrow: 44, wide: 120 };
const TALL = 8 * NODE.height;

/** A tall picture has steep arrows, which are easier to follow across a wide gap. */
function bestLayout(excerpt: Excerpt): Layout {
  const narrow = layOut(excerpt, GAPS.narrow);
  const columns = new Set(narrow.corners.map(({ x }) => x)).size;
  const fits = narrow.width + (columns - 1) * (GAPS.wide - GAPS.narrow) <= ROOM;
  return narrow.height > TALL && fits ? layOut(excerpt, GAPS.wide) : narrow;
}

const byShape = new Map<string, Layout>();

/** All nodes have one size, so pages whose arrows have the same shape share a layout. */
export function layoutOf(excerpt: Excerpt): Layout {
  const shape = `${excerpt.nodes.length} ${excerpt.arrows.join(' ')}`;
  if (!byShape.has(shape)) byShape.set(shape, bestLayout(excerpt));
  return byShape.get(shape)!;
}
