import { expect, it } from 'vitest';
import type { Job } from '@headrace/runtime';
import { testPipeline } from '@headrace/runtime/testing';
import { scratch } from '@headrace/test-support';
import { extractRows } from './extract-rows';
import { inferFields, inferType } from './infer-fields';

it.each([
  ['INTEGER', '1', '', '-20', '0'],
  ['NUMERIC', '1.234', '2'],
  ['NUMERIC', '1.234,5'],
  ['FLOAT', '1e-30'],
  ['BOOLEAN', 'yes', 'No'],
  ['DATE', '01/31/2025'],
  ['DATETIME', '2025-01-31', '2025-01-31 10:00'],
  ['TIMESTAMP', '2025-01-31T10:00:00Z'],
  ['STRING', '01067', '10115'],
  ['STRING', '+4930123456'],
  ['STRING', ''],
])('infers %s from %s', (type, ...cells) => {
  expect(inferType(cells)).toBe(type);
});

it('infers columns that the same file then loads into', async () => {
  const folder = scratch({
    'a.csv': 'Orders;;\nOrder No.;unitPrice ($);Größe\n7;1,5;a, b, c, d\n8;2;\n',
  });
  const fields = await inferFields(`${folder}/a.csv`);
  expect(fields.map(({ name, type }) => `${name} ${type}`)).toEqual([
    'order_no INTEGER',
    'unit_price NUMERIC',
    'größe STRING',
  ]);
  const { records } = await testPipeline((_, root) =>
    extractRows(root, {
      job: { workingFolder: folder } as Job,
      pattern: 'a.csv',
      parameters: {},
      fields,
    }),
  );
  expect({ ...records[0][0] }).toEqual({ order_no: 7, unit_price: '1.5', größe: 'a, b, c, d' });
});
