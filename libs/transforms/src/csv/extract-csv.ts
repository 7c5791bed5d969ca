import { csvOptions, type CsvParameters, type Split, type WantedColumn } from '@headrace/formats';
import type { PCollection, Root } from '@headrace/runtime';
import { extractFiles, type FileSource } from '../files/extract-files';
import type { Extracted, Parsed } from '../files/read-splits';

interface CsvSource<Records> extends FileSource {
  parameters: CsvParameters;
  columns: WantedColumn[];
  /** Applies a `csvParser`. */
  parse(splits: PCollection<Split>): Extracted<Records>;
}

export function extractParsed<Records>(root: Root, source: CsvSource<Records>): Extracted<Records> {
  const csv = csvOptions(source.parameters, source.columns);
  return extractFiles<Split, Records>(root, source, { csv }, (splits) => source.parse(splits));
}

/** Reads CSV files in parallel, each in its own dialect. Only files and splits are ever shuffled. */
export function extractCsv<Row>(root: Root, source: CsvSource<Row[]>): Parsed<Row> {
  return extractParsed(root, source);
}
