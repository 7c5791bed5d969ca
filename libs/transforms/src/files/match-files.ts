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
import { ownDoFn } from '@headrace/runtime/internal';

const match = ownDoFn('MatchFiles', ({ cloud, workingFolder }: Job, { count }) => ({
  async *process(pattern: string): AsyncGenerator<Keyed<StoredFile>> {
    for (const file of await storeFor(pattern, cloud).match(pattern, workingFolder)) {
      count('input_kib', Math.round(file.size / 1024));
      yield { key: file.path, value: file };
    }
  },
}));

/** The files that a path or glob names, spread over the workers. */
export function matchFiles(root: Root, job: Job, pattern: string): PCollection<StoredFile> {
  return composite('Match', root, () => reshuffle(match(create('Pattern', root, [pattern]), job)));
}
