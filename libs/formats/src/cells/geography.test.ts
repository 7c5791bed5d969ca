import fc from 'fast-check';
import { expect, it } from 'vitest';
import { outputChecker } from '../output/output-checker';
import { toGeography } from './geography';
import { Invalid } from './invalid';
import { cellConverter } from './row-converter';

const CLOCKWISE = 'POLYGON((0 0, 0 1, 1 0, 0 0))';
const ANTICLOCKWISE = 'POLYGON((0 0, 1 0, 0 1, 0 0))';
const geoJson = (...coordinates) => JSON.stringify({ type: 'Polygon', coordinates });
const points = (ring) => ring.split(', ').map((pair) => pair.split(' ').map(Number));

it.each([
  [CLOCKWISE, ANTICLOCKWISE],
  [
    'polygon ( (0 0,9 0,9 9,0 9,0 0), (1 1,2.50 1,1 2e0,1 1) )',
    'polygon ( (0 0,9 0,9 9,0 9,0 0), (1 1, 1 2e0, 2.50 1, 1 1) )',
  ],
  [
    'GEOMETRYCOLLECTION(MULTIPOLYGON(((5 5,6 5,5 6,5 5)),((0 0,0 1,1 0,0 0))),LINESTRING(0 0,0 1,1 0,0 0))',
    'GEOMETRYCOLLECTION(MULTIPOLYGON(((5 5,6 5,5 6,5 5)),((0 0, 1 0, 0 1, 0 0))),LINESTRING(0 0,0 1,1 0,0 0))',
  ],
  // Across the date line, and around a pole.
  ['POLYGON((179 0, 179 1, -179 0, 179 0))', 'POLYGON((179 0, -179 0, 179 1, 179 0))'],
  ['POLYGON((0 80, -120 80, 120 80, 0 80))', 'POLYGON((0 80, 120 80, -120 80, 0 80))'],
])('turns the rings of %s to enclose the smaller area', (given, stored) => {
  expect([toGeography(given), toGeography(stored)]).toEqual([stored, stored]);
});

it.each([
  ['0 0, 1 0, 1 1, 0 1', 'end where they start'],
  ['0 0, 1 0, 1 0, 0 0', 'three corners'],
  ['0 0, 1 1, 1 0, 0 1, 0 0', 'do not cross'],
  ['0 0, 1 1, 2 2, 2 0, 1 1, 0 2, 0 0', 'no corner twice'],
])('refuses the ring %s, as WKT and as GeoJSON', (ring, expected) => {
  for (const text of [`POLYGON((${ring}))`, geoJson(points(ring))])
    expect(toGeography(text).expected).toContain(expected);
});

it('refuses a short ring of GeoJSON, and a hole that leaves its polygon', () => {
  expect(toGeography(geoJson(points('0 0, 1 1, 0 0')))).toBeInstanceOf(Invalid);
  expect(toGeography('POLYGON((0 0,4 0,4 4,0 4,0 0),(1 1,1 2,5 1,1 1))')).toBeInstanceOf(Invalid);
});

it.each([
  'POLYGON((0 0, 1 0, 1 0, 0 1, 0 0))',
  'POLYGON((7 0, 11 0, 11 4, 7 4, 7 0), (7 2, 8 3, 8 1, 7 2))',
  'POLYGON EMPTY',
  geoJson(points('-180 -90, -180 90, 180 90, 180 -90, -180 -90')),
])('keeps %s', (text) => expect(toGeography(text)).toBe(text));

it('gives a star of any size and place the same form, whichever way it runs', () => {
  const numbers = (min, max) => fc.double({ min, max, noNaN: true });
  const radii = fc.array(numbers(0.8, 1), { minLength: 3, maxLength: 30 });
  fc.assert(
    fc.property(numbers(-180, 180), numbers(-70, 70), numbers(-6, 0), radii, (x, y, size, all) => {
      const ring = all.map((radius, at) => {
        const [angle, length] = [(2 * Math.PI * at) / all.length, radius * 10 ** size];
        return `${x + length * Math.cos(angle)} ${y + length * Math.sin(angle)}`;
      });
      ring.push(ring[0]);
      const texts = [ring, ring.toReversed()].map((pairs) => `POLYGON((${pairs.join(', ')}))`);
      expect(texts.map(toGeography)).toEqual([texts[0], texts[0]]);
    }),
    { seed: 1 },
  );
});

it('holds the rows that a pipeline writes to the same rules', () => {
  const columns = [
    { name: 'g', type: 'GEOGRAPHY', mode: 'NULLABLE' },
    { name: 'j', type: 'JSON', mode: 'REQUIRED' },
  ];
  const check = outputChecker({ table: 'd.t', columns, step: () => 'Map' });
  expect(check([{ g: CLOCKWISE, j: '[null]' }])[0].g).toBe(ANTICLOCKWISE);
  expect(() => check([{ g: 'POLYGON((0 0,1 1,1 0,0 1,0 0))', j: '1' }])).toThrow('do not cross');
  expect(() => check([{ g: null, j: ' null' }])).toThrow('JSON other than null');
  expect(cellConverter(columns[1])('null')).toBeInstanceOf(Invalid);
});
