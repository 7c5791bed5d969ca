import type { StoredFile } from '@headrace/io';
import { composite, flatten, type Job, type PCollection, type Root } from '@headrace/runtime';
import { matchFiles } from './match-files';
import { type Format, planSplits } from './plan-splits';
import type { Extracted } from './read-splits';

export interface FileSource {
  job: Job;
  /** A path or a glob. */
  pattern: string;
  /** Those of its files to read. Left out: all. */
  files?: PCollection<StoredFile>;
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
