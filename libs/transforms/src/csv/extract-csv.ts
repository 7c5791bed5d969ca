import {
  type CsvOptions,
  csvOptions,
  type CsvParameters,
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
import type { Extracted, Parsed } from './parse-csv';

interface Planned {
  splits: Keyed<Split>;
  receipts: Receipt;
}

const planSplits = ownDoFn(
  'PlanSplits',
  (options: CsvOptions) => ({
    async *process(file: StoredFile): AsyncGenerator<Partial<Planned>> {
      const { splits, dialect, warnings } = await planFile(file, options);
      yield { receipts: { kind: 'file', dialect, warnings } };
      for (const split of splits)
        yield { splits: { key: `${split.start} ${file.path}`, value: split } };
    },
  }),
  { doing: 'Planning' },
);

interface CsvSource<Records> {
  job: Job;
  /** A path or a glob. */
  pattern: string;
  /** Those of its files to read. Left out: all. */
  files?: PCollection<StoredFile>;
  parameters: CsvParameters;
  columns: WantedColumn[];
  /** Applies a `csvParser`. */
  parse(splits: PCollection<Split>): Extracted<Records>;
}

export function extractParsed<Records>(root: Root, source: CsvSource<Records>): Extracted<Records> {
  const options = csvOptions(source.parameters, source.columns);
  return composite('Extract', root, () => {
    const files = source.files ?? matchFiles(root, source.job, source.pattern);
    const planned = composite('Plan', files, () =>
      splitByTag<Planned>(planSplits(files, options), ['splits', 'receipts']),
    );
    const parsed = source.parse(reshuffle(planned.splits));
    return { ...parsed, receipts: flatten([planned.receipts, parsed.receipts]) };
  });
}

/** Reads CSV files in parallel, each in its own dialect. Only files and splits are ever shuffled. */
export function extractCsv<Row>(root: Root, source: CsvSource<Row[]>): Parsed<Row> {
  return extractParsed(root, source);
}
