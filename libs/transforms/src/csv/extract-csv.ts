import {
  type CsvOptions,
  csvOptions,
  type CsvParameters,
  type FilePlan,
  planFile,
  type Split,
  type WantedColumn,
} from '@headrace/formats';
import type { StoredFile } from '@headrace/io';
import {
  composite,
  flatten,
  type Job,
  type Keyed,
  type PCollection,
  reshuffle,
  type Root,
  splitByTag,
} from '@headrace/runtime';
import { ownDoFn } from '@headrace/runtime/internal';
import { matchFiles } from '../files/match-files';
import type { Receipt } from '../load/receipts';
import type { Extracted, FilePart, Parsed } from './parse-csv';

interface Planned<Part> {
  splits: Keyed<Part>;
  receipts: Receipt;
}

export function plannedParts<Part extends FilePart>(
  plan: FilePlan<Part>,
): Partial<Planned<Part>>[] {
  const { splits, dialect, warnings } = plan;
  return [
    { receipts: { kind: 'file', dialect, warnings } },
    ...splits.map((value) => ({ splits: { key: `${value.start} ${value.file.path}`, value } })),
  ];
}

const planSplits = ownDoFn(
  'PlanSplits',
  (options: CsvOptions) => ({
    async *process(file: StoredFile): AsyncGenerator<Partial<Planned<Split>>> {
      yield* plannedParts(await planFile(file, options));
    },
  }),
  { doing: 'Planning' },
);

export interface FileSource {
  job: Job;
  /** A path or a glob. */
  pattern: string;
  /** Those of its files to read. Left out: all. */
  files?: PCollection<StoredFile>;
}

interface CsvSource<Records> extends FileSource {
  parameters: CsvParameters;
  columns: WantedColumn[];
  /** Applies a `csvParser`. */
  parse(splits: PCollection<Split>): Extracted<Records>;
}

/** Cuts files of any format into splits, spreads those over the workers, and parses them. */
export function extractFiles<Part, Records>(
  root: Root,
  source: FileSource,
  plan: (files: PCollection<StoredFile>) => PCollection<Partial<Planned<Part>>>,
  parse: (splits: PCollection<Part>) => Extracted<Records>,
): Extracted<Records> {
  return composite('Extract', root, () => {
    const files = source.files ?? matchFiles(root, source.job, source.pattern);
    const planned = composite('Plan', files, () =>
      splitByTag<Planned<Part>>(plan(files), ['splits', 'receipts']),
    );
    const parsed = parse(reshuffle(planned.splits));
    return { ...parsed, receipts: flatten([planned.receipts, parsed.receipts]) };
  });
}

export function extractParsed<Records>(root: Root, source: CsvSource<Records>): Extracted<Records> {
  const options = csvOptions(source.parameters, source.columns);
  return extractFiles<Split, Records>(
    root,
    source,
    (files) => planSplits(files, options),
    (splits) => source.parse(splits),
  );
}

/** Reads CSV files in parallel, each in its own dialect. Only files and splits are ever shuffled. */
export function extractCsv<Row>(root: Root, source: CsvSource<Row[]>): Parsed<Row> {
  return extractParsed(root, source);
}
