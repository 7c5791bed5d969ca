import {
  chosenConvention,
  type Findings,
  jsonOptions,
  type JsonSplit,
  objectConverter,
  type ObjectRules,
  readJson,
  rowValues,
  type TableRow,
} from '@headrace/formats';
import type { Root } from '@headrace/runtime';
import { extractFiles } from '../files/extract-files';
import { defineReader, type Extracted } from '../files/read-splits';
import type { Converted, RowSource, Use } from '../files/row-source';
import type { Receipt } from '../load/receipts';

const convertObjects = defineReader<JsonSplit, TableRow, Converted, Use & ObjectRules>(
  { name: 'ConvertObjects', isOwn: true },
  (config) => {
    const { fields, from, isForAuthor, keepsSources, notesLacking } = config;
    const findings: Findings = { unknown: [], currencies: [], notices: [] };
    const toValues = isForAuthor ? rowValues(fields) : undefined;
    return {
      read(split, options) {
        const { convert, lacks } = objectConverter(config, split, findings);
        return readJson(split, notesLacking ? { convert, lacks } : { convert }, options);
      },
      toElement: ({ records, sources }) => ({
        rows: toValues ? records.map(toValues) : records,
        sources,
      }),
      receipts: () => [
        ...findings.unknown.map((key): Receipt => ({ kind: 'unknown key', ...key })),
        ...findings.notices.map((notice): Receipt => ({ kind: 'notice', notice })),
        ...findings.currencies.map((sighting): Receipt => ({
          kind: 'currency',
          from: from?.input,
          ...sighting,
        })),
      ],
      keepsSources,
      from,
    };
  },
);

/** Reads JSON files as rows of a table, with each value converted and checked by its column. */
export function extractJson(root: Root, source: RowSource, use: Use): Extracted<Converted> {
  const { parameters, fields } = source;
  const json = jsonOptions(parameters);
  const chosen = chosenConvention(parameters);
  const { jsonStrings } = parameters;
  const config = { ...use, fields, chosen, jsonStrings, startedAt: new Date().toISOString() };
  return extractFiles<JsonSplit, Converted>(root, source, { json }, (splits) =>
    convertObjects(splits, config),
  );
}
