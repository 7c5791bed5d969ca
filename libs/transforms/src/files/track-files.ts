// Finds out what each file holds, for the history, and so which files a table has had before.
import { UserError } from '@headrace/base';
import { blockCount, blockDigests, contentDigest } from '@headrace/formats';
import { isInBucket, openWarehouse, type StoredFile, storeFor, type Target } from '@headrace/io';
import {
  composite,
  create,
  group,
  type Job,
  type Keyed,
  type PCollection,
  reshuffle,
  type Root,
  splitByTag,
} from '@headrace/runtime';
import { ownDoFn } from '@headrace/runtime/internal';
import type { Receipt } from '../load/receipts';
import { matchFiles, toBeRead } from './match-files';
import { repeatWarning, sortFiles, type Taker } from './sort-files';

interface Config {
  job: Job;
  /** The tables that take the files' rows. Either all take only new files, or none does. */
  targets: Target[];
}

interface Block {
  file: StoredFile;
  index: number;
  digests?: string[];
  /** Of the whole file, where the history knows this very object. */
  known?: string;
  /** Only the run's first block carries them, so that the history is read once. */
  takers?: Taker[];
}

/** A file on disk can change and keep its size and time, so only an object's version is trusted. */
const versionOf = ({ path, version }: StoredFile): string => (isInBucket(path) ? version : '');

export async function takersOf({ job, targets }: Config): Promise<Taker[]> {
  const warehouse = openWarehouse(job.warehouse);
  const takers: Taker[] = [];
  for (const target of targets.filter(
    ({ write, newFilesOnly }) => newFilesOnly || write === 'append',
  )) {
    const taken = await warehouse.takenFiles(target);
    if (!taken && target.newFilesOnly) {
      throw new UserError(
        `--new-files-only needs the history of ${target.table.id}, and this deployment keeps none that the run can reach. Deploy the stack, which adds the dataset _headrace.`,
      );
    }
    takers.push({ table: target.table.id, taken: taken ?? [] });
  }
  return takers;
}

const listBlocks = ownDoFn('ListBlocks', (config: Config) => ({
  async *process(pattern: string): AsyncGenerator<Keyed<Block>> {
    const { cloud, workingFolder } = config.job;
    const takers = await takersOf(config);
    const digests = new Map(
      takers.flatMap(({ taken }) =>
        taken.map((file) => [`${file.version} ${file.name}`, file.digest]),
      ),
    );
    const files = await storeFor(pattern, cloud).match(pattern, workingFolder);
    for (const file of files) {
      const known = isInBucket(pattern) ? digests.get(`${file.version} ${file.name}`) : undefined;
      for (let index = 0; index < (known ? 1 : blockCount(file)); index++) {
        const isFirst = index === 0 && file === files[0];
        yield {
          key: `${index} ${file.path}`,
          value: { file, index, known, ...(isFirst && { takers }) },
        };
      }
    }
  },
}));

const hashBlocks = ownDoFn(
  'HashBlocks',
  () => ({
    async *process(block: Block): AsyncGenerator<Keyed<Block>> {
      const digests = block.known ? [] : await blockDigests(block.file, block.index);
      yield { key: 'all', value: { ...block, digests } };
    },
  }),
  { doing: 'Comparing' },
);

interface Chosen {
  files: Keyed<StoredFile>;
  receipts: Receipt;
}

const chooseFiles = ownDoFn('ChooseFiles', (targets: Target[], { count }) => ({
  *process({ value: blocks }: Keyed<Block[]>): Generator<Partial<Chosen>> {
    const byFile = new Map<string, Block[]>();
    for (const block of blocks.toSorted((a, b) => a.index - b.index)) {
      if (!byFile.get(block.file.path)?.push(block)) byFile.set(block.file.path, [block]);
    }
    const all = [...byFile.values()].map((parts) => {
      const { file, known } = parts[0]!;
      const digest = known ?? contentDigest(parts.flatMap(({ digests }) => digests!));
      return { file, digest, name: file.name, version: versionOf(file) };
    });

    const takers = blocks.flatMap((block) => block.takers ?? []);
    const isChoosy = targets.some(({ newFilesOnly }) => newFilesOnly);
    const { fresh, repeats } = sortFiles(all, takers, isChoosy);
    const loaded = isChoosy ? fresh : all;
    for (const { file } of loaded) yield { files: toBeRead(file, count) };
    yield {
      receipts: {
        kind: 'files',
        tables: targets.map(({ table }) => table.id),
        loaded: loaded.map(({ digest, name, version }) => ({ digest, name, version })),
        skipped: isChoosy ? repeats.map(({ file }) => file) : undefined,
      },
    };
    if (isChoosy || !targets.some(({ write }) => write === 'append')) return;
    for (const warning of repeatWarning(repeats)) yield { receipts: { kind: 'warning', warning } };
  },
}));

/** The files to read, which are only the new ones if the targets ask for that. */
export function trackFiles(
  root: Root,
  job: Job,
  pattern: string,
  targets: Target[],
): { files: PCollection<StoredFile>; receipts?: PCollection<Receipt> } {
  if (targets.length === 0) return { files: matchFiles(root, job, pattern) };
  return composite('Match', root, () => {
    const blocks = reshuffle(listBlocks(create('Pattern', root, [pattern]), { job, targets }));
    const chosen = chooseFiles(group(hashBlocks(blocks, undefined)), targets);
    const { files, receipts } = splitByTag<Chosen>(chosen, ['files', 'receipts']);
    return { files: reshuffle(files), receipts };
  });
}
