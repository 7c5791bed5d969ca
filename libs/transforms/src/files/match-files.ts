import { type StoredFile, storeFor } from '@headrace/io';
import {
  composite,
  create,
  type Job,
  type Keyed,
  type PCollection,
  reshuffle,
  type Root,
} from '@headrace/runtime';
import { type BundleContext, ownDoFn } from '@headrace/runtime/internal';

/** Counts a file as input, and keys it for the shuffle that spreads the files. */
export function toBeRead(
  file: StoredFile,
  count: BundleContext<unknown>['count'],
): Keyed<StoredFile> {
  count('input_kib', Math.round(file.size / 1024));
  return { key: file.path, value: file };
}

const match = ownDoFn('MatchFiles', ({ cloud, workingFolder }: Job, { count }) => ({
  async *process(pattern: string): AsyncGenerator<Keyed<StoredFile>> {
    for (const file of await storeFor(pattern, cloud).match(pattern, workingFolder)) {
      yield toBeRead(file, count);
    }
  },
}));

/** The files that a path or glob names, spread over the workers. */
export function matchFiles(root: Root, job: Job, pattern: string): PCollection<StoredFile> {
  return composite('Match', root, () => reshuffle(match(create('Pattern', root, [pattern]), job)));
}
