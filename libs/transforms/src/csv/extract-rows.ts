import {
  cellConverter,
  chosenConvention,
  type Convention,
  type Convert,
  type CurrencySighting,
  currencyWatcher,
  defaultValues,
  Rejected,
  rowConverter,
  rowValues,
  type TableRow,
} from '@headrace/formats';
import { flatten, type Root } from '@headrace/runtime';
import { ownDoFn } from '@headrace/runtime/internal';
import type { Extracted, Parsed } from '../files/read-splits';
import type { Converted, RowSource, Use } from '../files/row-source';
import { extractParsed } from './extract-csv';
import { defineParser } from './parse-csv';
import { type CellConfig, surveyColumns } from './survey-columns';

interface Config extends Use, CellConfig {
  startedAt: string;
}

const parseRows = defineParser<
  TableRow,
  Converted,
  Config,
  { conventions: [string, Convention[]] }
>({ name: 'ConvertCells', isOwn: true }, (config, sideInputs) => {
  const { fields, nullMarker, startedAt, from, isForAuthor, keepsSources, notesLacking } = config;
  let lacks: string[] = [];
  const currencies: CurrencySighting[] = [];
  const conventions = new Map(sideInputs.conventions);
  const toValues = isForAuthor ? rowValues(fields) : undefined;
  return {
    converterFor({ file, layout }) {
      lacks = fields.flatMap(({ name }, index) => (layout.columns[index]! < 0 ? name : []));
      const converters = fields.map((field, index) =>
        layout.columns[index]! < 0
          ? defaultValues(field, startedAt, file.name)
          : cellConverter(field, conventions.get(file.path)![index], nullMarker),
      );
      const convert: Convert<TableRow> = rowConverter(fields, converters);
      const watch = currencyWatcher(fields, file.name, currencies);
      return (cells, line, gaps) => {
        const row = convert(cells, line, gaps);
        if (!(row instanceof Rejected)) watch(cells, line);
        return row;
      };
    },
    receipts: () =>
      currencies.map((sighting) => ({ kind: 'currency', from: from?.input, ...sighting })),
    toElement: ({ records, sources }) => ({
      rows: toValues ? records.map(toValues) : records,
      sources: notesLacking ? sources?.map((source) => ({ ...source, lacks })) : sources,
    }),
    keepsSources,
    from,
  };
});

const takeRows = ownDoFn('TakeRows', () => ({ process: ({ rows }: Converted) => [rows] }));

export function convertCells(
  root: Root,
  { job, pattern, files, parameters, fields }: RowSource,
  use: Use = {},
): Extracted<Converted> {
  const { nullMarker } = parameters;
  const config: Config = {
    ...use,
    fields,
    chosen: chosenConvention(parameters),
    nullMarker: typeof nullMarker === 'string' ? nullMarker : undefined,
    startedAt: new Date().toISOString(),
  };
  return extractParsed(root, {
    job,
    pattern,
    files,
    parameters,
    columns: fields.map(({ name, mode, defaultValueExpression, was }) => ({
      name,
      was,
      required: use.needed?.includes(name) ?? (mode === 'REQUIRED' && !defaultValueExpression),
    })),
    parse(splits) {
      const { conventions, receipts } = surveyColumns(splits, config);
      const parsed = parseRows(splits, config, { conventions });
      return { ...parsed, receipts: flatten([receipts, parsed.receipts]) };
    },
  });
}

/** Reads CSV files as rows of a table, with each cell converted and checked by its column. */
export function extractRows(root: Root, source: RowSource): Parsed<TableRow> {
  const converted = convertCells(root, source);
  return { ...converted, records: takeRows(converted.records, undefined) };
}
