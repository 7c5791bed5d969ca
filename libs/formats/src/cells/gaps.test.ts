import { expect, it } from 'vitest';
import type { Field } from '@headrace/catalog';
import { storeFor } from '@headrace/io';
import { scratch } from '@headrace/test-support';
import { csvPlanner } from '../csv/plan-file';
import { readSplit } from '../csv/read-split';
import { planInOrder } from '../plan/plan-in-order.test-util';
import { cellConverter, rowConverter } from './row-converter';

it('reads "" as empty text only where NULL is not allowed', async () => {
  const fields: Field[] = [
    { name: 'must', type: 'STRING', mode: 'REQUIRED' },
    { name: 'n', type: 'INTEGER', mode: 'REQUIRED' },
    { name: 'may', type: 'STRING', mode: 'NULLABLE' },
  ];
  const folder = scratch({ f: 'n,must,may\n1,"",""\n2,,""\n"",x,y\n4,""\n\n' });
  const [file] = await storeFor(folder).match('f', folder);
  const columns = fields.map(({ name, mode }) => ({ name, required: mode === 'REQUIRED' }));
  const { splits } = await planInOrder(csvPlanner({ columns, allowJaggedRows: true }), file);
  const convert = rowConverter(
    fields,
    fields.map((field) => cellConverter(field)),
  );
  const { records, errors } = (await readSplit(splits[0], convert).next()).value;

  expect(records.map(Object.values)).toEqual([
    ['', 1, null],
    ['', 4, null],
  ]);
  expect(errors.map(({ reason }) => reason)).toEqual(['empty must', 'empty n']);
});
