import type { Field } from '@headrace/catalog';
import {
  cellConverter,
  type CellFlags,
  chosenConvention,
  type Convention,
  type Convert,
  type CsvParameters,
  type CurrencySighting,
  currencyWatcher,
  defaultValues,
  type ObjectRules,
  Rejected,
  rowConverter,
  rowValues,
  type Source,
  type TableRow,
} from '@headrace/formats';
import { flatten, type Root } from '@headrace/runtime';
import { ownDoFn } from '@headrace/runtime/internal';
import type { Input } from '../load/receipts';
import { extractParsed, type FileSource } from './extract-csv';
import { defineParser, type Extracted, type Parsed } from './parse-csv';
import { type CellConfig, surveyColumns } from './survey-columns';

export interface Use {
  from?: Input;
  /** Whether the rows get the forms that an author works with. */
  isForAuthor?: boolean;
  /** Whether they remember their lines, for a later step that may reject them. */
  keepsSources?: boolean;
  /** For a merge: whether their sources say which columns the file lacks. */
  notesLacking?: boolean;
  /** For a merge: the only columns that a file must have. Left out: the REQUIRED ones. */
  needed?: string[];
}

/** Converted rows, and their lines if those are kept. */
export interface Converted {
  rows: TableRow[];
  sources?: Source[];
}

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

export interface RowSource extends FileSource {
  parameters: CsvParameters &
    CellFlags &
    Pick<ObjectRules, 'jsonStrings'> & {
      /** Only text counts: a pipeline may have a flag of its own by this name. */
      nullMarker?: unknown;
    };
  fields: Field[];
}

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
