import type { Field } from '@headrace/catalog';
import { type Row, rowMaker } from '@headrace/formats';
import type { Root } from '@headrace/runtime';
import { extractParsed } from '../../csv/extract-csv';
import { convertCells } from '../../csv/extract-rows';
import { defineParser } from '../../csv/parse-csv';
import type { Extracted } from '../../files/read-splits';
import type { RowSource, Use } from '../../files/row-source';
import { extractJson } from '../../json/extract-json';
import type { Input } from '../../load/receipts';
import type { Batch } from '../logic/batch';
import type { FileFormat } from '../plan';

const parseText = defineParser<Row, Batch, { fields: Field[]; from: Input }>(
  { name: 'ParseText', isOwn: true },
  ({ fields, from }) => ({
    converterFor: () => rowMaker(fields.map(({ name }) => name)),
    toElement: ({ records, sources }) => ({ rows: records, sources }),
    keepsSources: true,
    from,
  }),
);

/** @param use `text` leaves the cells of a CSV as they are. */
export function readFiles(
  root: Root,
  format: FileFormat,
  source: RowSource,
  use: Use | 'text',
): Extracted<Batch> {
  const { fields, pattern } = source;
  const from: Input = { input: pattern, kind: format };
  if (use !== 'text')
    return (format === 'json' ? extractJson : convertCells)(root, source, { ...use, from });
  return extractParsed(root, {
    ...source,
    columns: fields.map(({ name }) => ({ name, required: true })),
    parse: (splits) => parseText(splits, { fields, from }),
  });
}
