import type { Field } from '@headrace/catalog';
import { type Row, rowMaker } from '@headrace/formats';
import type { Root } from '@headrace/runtime';
import { extractParsed } from '../../csv/extract-csv';
import { convertCells, type RowSource, type Use } from '../../csv/extract-rows';
import { defineParser, type Extracted } from '../../csv/parse-csv';
import type { Input } from '../../load/receipts';
import type { Batch } from '../logic/batch';

const parseText = defineParser<Row, Batch, { fields: Field[]; from: Input }>(
  { name: 'ParseText', isOwn: true },
  ({ fields, from }) => ({
    converterFor: () => rowMaker(fields.map(({ name }) => name)),
    toElement: ({ records, sources }) => ({ rows: records, sources }),
    keepsSources: true,
    from,
  }),
);

/** @param use `text` leaves the cells as they are. */
export function readCsv(root: Root, source: RowSource, use: Use | 'text'): Extracted<Batch> {
  const { fields, pattern } = source;
  const from: Input = { input: pattern, kind: 'csv' };
  if (use !== 'text') return convertCells(root, source, { ...use, from });
  return extractParsed(root, {
    ...source,
    columns: fields.map(({ name }) => ({ name, required: true })),
    parse: (splits) => parseText(splits, { fields, from }),
  });
}
