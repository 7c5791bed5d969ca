import { definePipeline, doFn, writing } from '@headrace/runtime';
import { type ErrorRow, extractRows, into, loadTables } from '@headrace/transforms';
import { compiled, type CsvLoadErrorsRow, type Types } from './schema.generated';

const labelErrors = doFn('LabelErrors', (target_table: string) => ({
  process: (errors: ErrorRow[]): CsvLoadErrorsRow[][] => [
    errors.map(({ error, line, file, line_number }): CsvLoadErrorsRow => ({
      error,
      line,
      file,
      line_number,
      target_table,
    })),
  ],
}));

export const csvLoad = definePipeline<Types>(compiled, (root, { job, parameters, tables }) => {
  const {
    table: { id },
    columns: fields,
  } = tables.table;
  const { inputCsv: pattern, write, maxRejected } = parameters;
  const { records, errors, receipts } = extractRows(root, { job, pattern, parameters, fields });

  // All tables share one errors table, so a load replaces only its own rows there.
  const errorsTable = writing(tables.errorsBqTable, write, { column: 'target_table', value: id });

  loadTables({
    job,
    writes: [
      into(writing(tables.table, write), records),
      into(errorsTable, labelErrors(errors, id)),
    ],
    receipts: [receipts],
    maxRejected,
  });
});
