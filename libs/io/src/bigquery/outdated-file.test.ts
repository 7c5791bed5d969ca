import { expect, it } from 'vitest';
import { swapLabels } from '@headrace/catalog';
import { refuseOutdatedFile } from './outdated-file';

const columns = (...names) => names.map((name) => ({ name, type: 'STRING', mode: 'NULLABLE' }));
const file = { id: 'shop.orders', fields: columns('id', 'zip'), deletionProtection: true };
const judging =
  (live, table = file, used?) =>
  () =>
    refuseOutdatedFile(table, live, used);

it('stops a job whose file has a column by its old name', () => {
  expect(judging({ fields: columns('id', 'postcode') })).toThrow(
    'shop.orders has no column "zip", but it has "postcode", which its file does not.',
  );
});

it('lets a job go on after a mere addition or drop, or a rename that it does not need', () => {
  expect(judging({ fields: columns('ID', 'zip', 'note') })).not.toThrow();
  expect(judging({ fields: columns('id') })).not.toThrow();
  expect(judging({ fields: columns('id', 'postcode') }, file, columns('id'))).not.toThrow();
});

it('stops a job whose file does not know of a swap', () => {
  const fields = file.fields.map((field, at) => ({ ...field, was: [{ name: at ? 'id' : 'zip' }] }));
  const live = { fields: file.fields, labels: { team: 'shop', ...swapLabels({ fields }) } };
  expect(judging(live)).toThrow('have swapped names, and its file does not say so');
  expect(judging(live, { ...file, fields })).not.toThrow();
});
