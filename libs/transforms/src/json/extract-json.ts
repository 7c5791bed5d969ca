import { UserError } from '@headrace/base';
import {
  chosenConvention,
  type Findings,
  type JsonOptions,
  jsonOptions,
  type JsonSplit,
  objectConverter,
  type ObjectRules,
  planJson,
  readJson,
  rowValues,
  type TableRow,
} from '@headrace/formats';
import { type StoredFile, storeFor } from '@headrace/io';
import type { Job, Root } from '@headrace/runtime';
import { ownDoFn } from '@headrace/runtime/internal';
import { extractFiles, plannedParts } from '../csv/extract-csv';
import type { Converted, RowSource, Use } from '../csv/extract-rows';
import { defineReader, type Extracted } from '../csv/parse-csv';
import type { Receipt } from '../load/receipts';

interface PlanConfig extends JsonOptions {
  job: Job;
  pattern: string;
}

/** An export in several parts may have empty ones. Alone, such a file would empty its table. */
async function emptyWarning(file: StoredFile, { job, pattern }: PlanConfig): Promise<string> {
  const files = await storeFor(pattern, job.cloud).match(pattern, job.workingFolder);
  const message = `${file.name} is empty. Was the export or the copy cut short?`;
  if (files.some(({ size }) => size > file.size)) return message;
  throw new UserError(`${message} A file that means no rows holds [].`);
}

const planSplits = ownDoFn(
  'PlanJsonSplits',
  (config: PlanConfig) => ({
    async *process(file: StoredFile) {
      const plan = await planJson(file, config);
      yield* plannedParts(
        plan.splits.length ? plan : { ...plan, warnings: [await emptyWarning(file, config)] },
      );
    },
  }),
  { doing: 'Planning' },
);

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
  const { job, pattern, parameters, fields } = source;
  const options = { ...jsonOptions(parameters), job, pattern };
  const chosen = chosenConvention(parameters);
  const { jsonStrings } = parameters;
  const config = { ...use, fields, chosen, jsonStrings, startedAt: new Date().toISOString() };
  return extractFiles<JsonSplit, Converted>(
    root,
    source,
    (files) => planSplits(files, options),
    (splits) => convertObjects(splits, config),
  );
}
