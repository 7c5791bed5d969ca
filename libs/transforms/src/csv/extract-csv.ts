import { csvOptions, type CsvParameters, type Split, type WantedColumn } from '@headrace/formats';
import type { StoredFile } from '@headrace/io';
import { composite, flatten, type Job, type PCollection, type Root } from '@headrace/runtime';
import { matchFiles } from '../files/match-files';
import { type Format, planSplits } from '../files/plan-splits';
import type { Extracted, Parsed } from './parse-csv';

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
  { job, pattern, files }: FileSource,
  format: Format,
  parse: (splits: PCollection<Part>) => Extracted<Records>,
): Extracted<Records> {
  return composite('Extract', root, () => {
    const planned = planSplits(files ?? matchFiles(root, job, pattern), { job, pattern, format });
    const parsed = parse(planned.splits as PCollection<unknown> as PCollection<Part>);
    return { ...parsed, receipts: flatten([planned.receipts, parsed.receipts]) };
  });
}

export function extractParsed<Records>(root: Root, source: CsvSource<Records>): Extracted<Records> {
  const csv = csvOptions(source.parameters, source.columns);
  return extractFiles<Split, Records>(root, source, { csv }, (splits) => source.parse(splits));
}

/** Reads CSV files in parallel, each in its own dialect. Only files and splits are ever shuffled. */
export function extractCsv<Row>(root: Root, source: CsvSource<Row[]>): Parsed<Row> {
  return extractParsed(root, source);
}
