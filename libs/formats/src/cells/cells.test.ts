import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { Field } from '@headrace/catalog';
import { Invalid } from './invalid';
import { possibleMarks } from './number-spelling';
import { numericConverter, toFloat, toInteger } from './numbers';
import { cellConverter } from './row-converter';

const field = (type: Field['type'], more: Partial<Field> = {}): Field => ({
  name: 'v',
  type,
  mode: 'NULLABLE',
  ...more,
});
const MONEY = field('NUMERIC', { precision: 5, scale: 2 });
const RECORD = field('RECORD', {
  fields: [
    field('INTEGER', { name: 'id', mode: 'REQUIRED' }),
    field('NUMERIC', { name: 'xs', mode: 'REPEATED' }),
  ],
});

describe.each<[Field, Record<string, unknown>, string[]]>([
  [
    field('STRING', { maxLength: 4 }),
    { '007 ': '007 ', NULL: 'NULL', '😀😀😀😀': '😀😀😀😀', '': null },
    ['abcde'],
  ],
  [field('BYTES', { maxLength: 2 }), { 'AP8=': 'AP8=', '_-8': '/+8=' }, ['AAAA', 'a b', 'é']],
  [
    field('INTEGER'),
    {
      ' 007 ': 7,
      '-9223372036854775808': -(2n ** 63n),
      '9007199254740993': 9007199254740993n,
      '1,234,567': 1234567n,
      '12,34,567': 1234567n,
      '1 234': 1234n,
      '12.0': 12n,
      '1e3': 1000n,
      '(5)': -5n,
      NULL: null,
    },
    ['9223372036854775808', '1.5', '1,234', '0x10', '1.23457E+15', '1 2', '-', '--1', '1e9999'],
  ],
  [
    field('FLOAT'),
    {
      '0.1': 0.1,
      '1,5': 1.5,
      '0,234': 0.234,
      '1.234,5': 1234.5,
      "1'234.5": 1234.5,
      '-$1,234.50': -1234.5,
      '2,5 €': 2.5,
      '−.5e-3': -0.0005,
      '-inf': -Infinity,
      NaN: NaN,
    },
    ['1e999', '12%', '1,23,4', '1.2.3', '.', 'N.A.'],
  ],
  [
    field('NUMERIC'),
    {
      '99999999999999999999999999999.999999999': '99999999999999999999999999999.999999999',
      '-0.0': '0',
      '1.5e2': '150',
    },
    ['1e29', '0.0000000001', 'NaN'],
  ],
  [MONEY, { '999.99': '999.99', '-0.5000': '-0.5' }, ['1000', '0.001']],
  [
    { ...MONEY, roundingMode: 'ROUND_HALF_EVEN' },
    { '0.125': '0.12', '-0.135': '-0.14', '0.1251': '0.13' },
    ['999.9950'],
  ],
  [{ ...MONEY, roundingMode: 'ROUND_HALF_AWAY_FROM_ZERO' }, { '-0.125': '-0.13' }, []],
  [field('BIGNUMERIC'), { '1e-38': `0.${'0'.repeat(37)}1` }, ['6e38', '1e-39']],
  [field('BOOLEAN'), { TRUE: true, y: true, '0': false, Falsch: false }, ['2', 'maybe']],
  [
    field('DATE'),
    Object.fromEntries(
      [
        '2024-02-29',
        '2024/2/29',
        '20240229',
        '29.02.2024',
        '2/29/2024',
        '29-Feb-2024',
        'Thursday, February 29th, 2024',
        '2024年2月29日',
        '2024-02-29 00:00:00',
      ].map((text) => [text, '2024-02-29']),
    ),
    [
      '2025-02-29',
      '03/04/2025',
      '31/01/25',
      '0000-01-01',
      '2024-02-29 10:00',
      '45351',
      '1 Ju 2025',
    ],
  ],
  [
    field('TIME'),
    {
      '7:05': '07:05:00',
      '12:30 AM': '00:30:00',
      '3 pm': '15:00:00',
      '23:59:59.123456000': '23:59:59.123456',
    },
    ['24:00', '13:00 PM', '7', '1:00:00.1234567'],
  ],
  [
    field('DATETIME'),
    { '1/31/2025 1:45 PM': '2025-01-31T13:45:00', '2025-01-31': '2025-01-31T00:00:00' },
    ['2025-01-31T10:00:00Z'],
  ],
  [
    field('TIMESTAMP'),
    {
      '2025-01-01 00:30:00.000001+01:00': '2024-12-31T23:30:00.000001Z',
      '2025-01-31 10:00 UTC': '2025-01-31T10:00:00Z',
      '2025-01-31': '2025-01-31T00:00:00Z',
      '2025-01-31T10:00:00-0530': '2025-01-31T15:30:00Z',
    },
    ['2025-01-31 10:00 CST', '9999-12-31 23:00-05', '2025-01-31-10'],
  ],
  [
    field('GEOGRAPHY'),
    Object.fromEntries(
      [
        'point (13.4 52.5)',
        'GEOMETRYCOLLECTION(POINT EMPTY, MULTIPOLYGON(((0 0, 1 0, 1 1, 0 0))))',
        '{"type":"LineString","coordinates":[[0,0],[1,1]]}',
      ].map((text) => [text, text]),
    ),
    ['POINT(0 91)', 'POINT(1)', 'POLYGON((0 0, 1 1))', 'Berlin', '{"type":"Feature"}'],
  ],
  [
    field('JSON'),
    { '{"n": 9007199254740993}': '{"n": 9007199254740993}', null: 'null' },
    ["{'a': 1}", '"\\ud800"', '['.repeat(501) + ']'.repeat(501)],
  ],
  [
    field('INTERVAL'),
    { '1-6 -15 12:30:0': '1-6 -15 12:30:0' },
    ['soon', '10000-1 0 0:0:0', '0-0 3660001 0:0:0', '0-0 0 87840000:0:1'],
  ],
  [
    field('RANGE', { rangeElementType: 'DATE' }),
    { '[2025-01-01, UNBOUNDED)': { start: '2025-01-01', end: null } },
    ['[2025-01-02, 2025-01-01)', '2025-01-01'],
  ],
  [
    field('STRING', { mode: 'REPEATED' }),
    { '["a", 1.50]': ['a', '1.50'] },
    ['a', '[null]', '[[]]', '{}'],
  ],
  [
    RECORD,
    {
      '{"ID": 9007199254740993, "xs": [1.234, "2"]}': { id: 9007199254740993n, xs: ['1.234', '2'] },
    },
    ['{}', '{"id": 1, "other": 2}', '{"id": 1, "id": 2}', '[]'],
  ],
])('a cell of %o', (column, good, bad) => {
  it('is converted', () => {
    expect(
      Object.fromEntries(Object.keys(good).map((text) => [text, cellConverter(column)(text)])),
    ).toEqual(good);
  });
  it.each(bad)('is refused: %s', (text) => {
    expect(cellConverter(column)(text)).toBeInstanceOf(Invalid);
  });
});

it('keeps every INT64 and NUMERIC exact, in English and German spelling', () => {
  fc.assert(
    fc.property(
      fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
      fc.integer({ min: 1, max: 9 }),
      (whole, digit) => {
        expect(
          BigInt(
            cellConverter(field('INTEGER'), { mark: '.' })(whole.toLocaleString('en-US')) as bigint,
          ),
        ).toBe(whole);
        expect(
          cellConverter(field('NUMERIC'), { mark: ',' })(
            `${whole.toLocaleString('de-DE')},00000000${digit}`,
          ),
        ).toBe(`${whole}.00000000${digit}`);
      },
    ),
  );
});

it('reads a plain number as it does the same one with a plus, which takes no short cut', () => {
  const digits = (maxLength) => fc.string({ unit: fc.constantFrom('0', '1', '9'), maxLength });
  const plain = fc
    .tuple(digits(5), fc.constantFrom('', '.'), digits(5))
    .map((parts) => parts.join(''));
  const toNumeric = (text, mark) =>
    numericConverter({ type: 'NUMERIC', precision: 7, scale: 3 }, mark)(text);
  fc.assert(
    fc.property(plain, fc.constantFrom('.', ',', undefined), (text, mark) => {
      expect(possibleMarks(text)).toEqual(possibleMarks(`+${text}`));
      expect(toFloat(text, mark)).toEqual(toFloat(`+${text}`, mark));
      expect(toFloat(`-${text}`, mark)).toEqual(toFloat(`−${text}`, mark));
      expect(String(toInteger(text, mark))).toBe(String(toInteger(`+${text}`, mark)));
      expect(toNumeric(text, mark)).toEqual(toNumeric(`+${text}`, mark));
      expect(toNumeric(`-${text}`, mark)).toEqual(toNumeric(`−${text}`, mark));
    }),
    { seed: 1, numRuns: 2000 },
  );
});
