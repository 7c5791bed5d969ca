import { expect, it } from 'vitest';
import type { Field } from '@headrace/catalog';
import { fitColumns } from './destinations';

const WRITTEN = [
  ['error', 'STRING', true],
  ['line_number', 'INTEGER', false],
] as const;
const error: Field = { name: 'Error', type: 'STRING', mode: 'NULLABLE', maxLength: 9 };

it('writes without an optional column that the table lacks', () => {
  expect(
    fitColumns('d.t', WRITTEN, [error, { name: 'note', type: 'DATE', mode: 'NULLABLE' }]),
  ).toEqual({
    columns: [{ ...error, name: 'error' }],
    lacking: ['line_number'],
  });
});

it.each<[Field[], string]>([
  [[], 'it has no column error (STRING)'],
  [[{ ...error, mode: 'REPEATED' }], 'its column error is REPEATED STRING, not STRING'],
  [[error, { name: 'id', type: 'DATE', mode: 'REQUIRED' }], 'its column id is REQUIRED'],
])('refuses a table that does not fit', (fields, message) => {
  expect(() => fitColumns('d.t', WRITTEN, fields)).toThrow(message);
});
