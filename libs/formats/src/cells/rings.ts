// BigQuery fails a whole load for one polygon that is not valid.
import { Invalid } from './invalid';

export type Position = [longitude: number, latitude: number];
type Vector = [number, number, number];

/** The edges of WKT are the shortest ways on the globe. Those of GeoJSON are straight on a map. */
type Surface = 'globe' | 'map';

/** A point this near to an edge touches it: far below a millimetre, and above rounding. */
const TOUCHING = 1e-14;
/** Pairs of edges to look at. A shape that needs more is left to BigQuery. */
const MAX_PAIRS = 50_000_000;
const RADIANS = Math.PI / 180;

function onGlobe([longitude, latitude]: Position): Vector {
  if (Math.abs(latitude) === 90) return [0, 0, Math.sign(latitude)];
  const east = (longitude - 360 * Math.round(longitude / 360)) * RADIANS;
  const radius = Math.cos(latitude * RADIANS);
  return [radius * Math.cos(east), radius * Math.sin(east), Math.sin(latitude * RADIANS)];
}

const onMap = ([x, y]: Position): Vector => [x / 180, y / 180, 1];
const minus = (a: Vector, b: Vector): Vector => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** Positive where a, b and c turn left. Taking differences first keeps small shapes precise. */
function turn(a: Vector, b: Vector, c: Vector): number {
  const [u, v] = [minus(b, a), minus(c, a)];
  return dot(a, [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]]);
}

interface Edge {
  from: Vector;
  to: Vector;
  length: number;
  /** A box around it. */
  low: number[];
  high: number[];
}

function edgeOf(from: Vector, to: Vector): Edge {
  const length = Math.hypot(...minus(to, from));
  const bulge = length ** 2 / 4;
  const low = from.map((value, axis) => Math.min(value, to[axis]!) - bulge);
  const high = from.map((value, axis) => Math.max(value, to[axis]!) + bulge);
  return { from, to, length, low, high };
}

function sideOf({ from, to, length }: Edge, point: Vector): number {
  const amount = turn(from, to, point);
  return Math.abs(amount) > TOUCHING * length ? Math.sign(amount) : 0;
}

function cross(a: Edge, b: Edge): boolean {
  const side = sideOf(a, b.to);
  return (
    side !== 0 &&
    sideOf(a, b.from) === -side &&
    sideOf(b, a.from) === side &&
    sideOf(b, a.to) === -side
  );
}

/** Sweeps along the axis on which the edges lie furthest apart, so that few pairs are compared. */
function anyCross(edges: Edge[]): boolean {
  const spreads = [0, 1, 2].map((axis) => {
    const least = edges.reduce((value, { high }) => Math.min(value, high[axis]!), Infinity);
    return edges.reduce((value, { low }) => Math.max(value, low[axis]!), -Infinity) - least;
  });
  const axis = spreads.indexOf(Math.max(...spreads));
  const [second, third] = [(axis + 1) % 3, (axis + 2) % 3];
  const meet = (a: Edge, b: Edge, on: number): boolean =>
    a.low[on]! <= b.high[on]! && b.low[on]! <= a.high[on]!;
  edges.sort((a, b) => a.low[axis]! - b.low[axis]!);
  let pairs = 0;
  return edges.some((edge, index) => {
    for (let next = index + 1; next < edges.length && pairs++ < MAX_PAIRS; next++) {
      const other = edges[next]!;
      if (!meet(edge, other, axis)) break;
      if (meet(edge, other, second) && meet(edge, other, third) && cross(edge, other)) return true;
    }
    return false;
  });
}

/** Judges all the rings of a polygon, or of a multipolygon, together. */
export function ringFault(rings: readonly Position[][], surface: Surface): Invalid | undefined {
  const edges: Edge[] = [];
  for (const ring of rings) {
    const points = ring.map(surface === 'globe' ? onGlobe : onMap);
    const keys = points.map(String);
    if (keys[0] !== keys.at(-1)) return new Invalid('a polygon whose rings end where they start');
    // A point that is merely written twice in a row does no harm.
    const steps = [...keys.keys()].filter((at) => at > 0 && keys[at] !== keys[at - 1]);
    const corners = new Set(steps.map((at) => keys[at])).size;
    if (corners < 3) return new Invalid('a polygon whose rings have at least three corners');
    if (corners < steps.length) return new Invalid('a polygon whose rings pass no corner twice');
    for (const at of steps) edges.push(edgeOf(points[at - 1]!, points[at]!));
  }
  return anyCross(edges) ? new Invalid('a polygon whose edges do not cross') : undefined;
}

/** Whether a ring has the smaller part of the globe on its right. */
export function isClockwise(ring: readonly Position[]): boolean {
  const [first, ...others] = ring.map(onGlobe) as [Vector, ...Vector[]];
  // Half the signed area of each triangle of a fan. The sum is right up to whole globes.
  const half = others.slice(1).reduce((sum, c, index) => {
    const b = others[index]!;
    return sum + Math.atan2(turn(first, b, c), 1 + dot(first, b) + dot(b, c) + dot(c, first));
  }, 0);
  return Math.sin(half) < 0;
}
