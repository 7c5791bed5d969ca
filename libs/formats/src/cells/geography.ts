import { Invalid } from './invalid';
import { isClockwise, type Position, ringFault } from './rings';

const NUMBER = '[+-]?(?:\\d+(?:\\.\\d*)?|\\.\\d+)(?:E[+-]?\\d+)?';
const POSITION = new RegExp(`(?<![\\d.])(${NUMBER}) (${NUMBER})`, 'g');

const listOf = (item: string): string => `\\(${item}(?:,${item})*\\)`;
const POINT = '\\(p\\)';
const LINE = listOf('p');
const RING = '\\(p(?:,p){3,}\\)';
const SHAPES = {
  POINT,
  LINESTRING: LINE,
  POLYGON: listOf(RING),
  MULTIPOINT: listOf(`(?:p|${POINT})`),
  MULTILINESTRING: listOf(LINE),
  MULTIPOLYGON: listOf(listOf(RING)),
};
const SHAPE = new RegExp(
  Object.entries(SHAPES)
    .map(([name, body]) => `\\b${name}(?:${body}| EMPTY)`)
    .join('|'),
  'g',
);
const COLLECTION = new RegExp(`^(?:s|GEOMETRYCOLLECTION(?:${listOf('s')}| EMPTY))$`);

const isOnEarth = (longitude: unknown, latitude: unknown): boolean =>
  Number.isFinite(longitude) && typeof latitude === 'number' && Math.abs(latitude) <= 90;

/** Reduces each position to `p` and each shape to `s`, and looks at what is left. */
function isWellKnownText(text: string): boolean {
  const outline = text
    .toUpperCase()
    .replace(/\s+/g, ' ')
    .replace(/ ?([(),]) ?/g, '$1')
    .replace(POSITION, (_, x: string, y: string) => (isOnEarth(Number(x), Number(y)) ? 'p' : '?'))
    .replace(SHAPE, 's');
  return COLLECTION.test(outline);
}

const NESTING = new Map<unknown, number>(
  Object.entries({
    Point: 0,
    MultiPoint: 1,
    LineString: 1,
    MultiLineString: 2,
    Polygon: 2,
    MultiPolygon: 3,
  }),
);

function arePositions(value: unknown, nesting: number): boolean {
  if (!Array.isArray(value)) return false;
  if (nesting === 0) return value.length === 2 && isOnEarth(value[0], value[1]);
  return value.every((item) => arePositions(item, nesting - 1));
}

function isGeometry(value: unknown, mayBeCollection = true): boolean {
  const { type, coordinates, geometries } = (value ?? {}) as Record<string, unknown>;
  if (NESTING.has(type)) return arePositions(coordinates, NESTING.get(type)!);
  const isCollection =
    mayBeCollection && type === 'GeometryCollection' && Array.isArray(geometries);
  return isCollection && geometries.every((member) => isGeometry(member, false));
}

interface Geometry {
  type: string;
  coordinates: unknown[];
  geometries: Geometry[];
}

function polygonFault({ type, coordinates, geometries }: Geometry): Invalid | undefined {
  if (type === 'GeometryCollection') return geometries.map(polygonFault).find(Boolean);
  if (!type.endsWith('Polygon')) return undefined;
  return ringFault((type === 'Polygon' ? coordinates : coordinates.flat()) as Position[][], 'map');
}

const NO_GEOGRAPHY = new Invalid(
  'WKT such as POINT(longitude latitude), or a GeoJSON geometry, with latitudes from -90 to 90',
);

/** BigQuery takes the inside of a GeoJSON ring from the map, whichever way it runs. */
function fromGeoJson(text: string): string | Invalid {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    return NO_GEOGRAPHY;
  }
  return isGeometry(value) ? (polygonFault(value as Geometry) ?? text) : NO_GEOGRAPHY;
}

/** Up to the next shape's name. An E is part of a number. */
const POLYGON_TEXT = /POLYGON\s*\([^A-DF-Z]*/gi;
/** A polygon's outer ring comes straight after a bracket. */
const RING_TEXT = /(\(\s*)?\(([^()]+)\)/g;

const positionsIn = (ring: string): Position[] =>
  ring.split(',').map((pair) => pair.trim().split(/\s+/).map(Number) as Position);

/**
 * A load takes what lies to the left of a WKT ring as its inside, so a clockwise one would be the
 * rest of the Earth. Outer rings are turned to run anticlockwise, and holes clockwise.
 */
const rewound = (polygon: string): string =>
  polygon.replace(RING_TEXT, (whole, opening: string | undefined, ring: string) => {
    if (isClockwise(positionsIn(ring)) !== Boolean(opening)) return whole;
    const pairs = ring.split(',').map((pair) => pair.trim());
    return `${opening ?? ''}(${pairs.reverse().join(', ')})`;
  });

function fromWellKnownText(text: string): string | Invalid {
  if (!isWellKnownText(text)) return NO_GEOGRAPHY;
  for (const polygon of text.match(POLYGON_TEXT) ?? []) {
    const rings = [...polygon.matchAll(RING_TEXT)].map(([, , ring]) => positionsIn(ring!));
    const fault = ringFault(rings, 'globe');
    if (fault) return fault;
  }
  return text.replace(POLYGON_TEXT, rewound);
}

/** Checks the form, the latitudes and the rings. How rings nest is left to BigQuery. */
export const toGeography = (text: string): string | Invalid =>
  text.startsWith('{') ? fromGeoJson(text) : fromWellKnownText(text);
