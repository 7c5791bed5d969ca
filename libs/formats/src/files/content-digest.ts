// What identifies a file's content, whatever its name and whether or not it is gzipped: the SHA-256 of
// the SHA-256s of its blocks, so that workers can share a large file. Digests are stored in the
// history, so neither the method nor the size of a block may ever change.
import { createHash } from 'node:crypto';
import { digestOf } from '@headrace/base';
import type { StoredFile } from '@headrace/io';
import { isGzip, readBytes, readHead } from './file-text';

const BLOCK_BYTES = 16 << 20;

export const blockCount = ({ size }: StoredFile): number =>
  Math.max(1, Math.ceil(size / BLOCK_BYTES));

/** The digests that follow from one stored block. The first of a gzip file gives all, and the others none. */
export async function blockDigests(file: StoredFile, block: number): Promise<string[]> {
  const gzip = isGzip(await readHead({ ...file, gzip: false }, 3));
  if (gzip && block > 0) return [];
  const start = block * BLOCK_BYTES;
  const range = gzip ? {} : { start, end: Math.min(start + BLOCK_BYTES, file.size) };

  const digests: string[] = [];
  let [hash, room] = [createHash('sha256'), BLOCK_BYTES];
  for await (let chunk of readBytes({ ...file, gzip }, range)) {
    while (chunk.length >= room) {
      digests.push(hash.update(chunk.subarray(0, room)).digest('hex'));
      [chunk, hash, room] = [chunk.subarray(room), createHash('sha256'), BLOCK_BYTES];
    }
    hash.update(chunk);
    room -= chunk.length;
  }
  return room < BLOCK_BYTES ? [...digests, hash.digest('hex')] : digests;
}

export const contentDigest = (blocks: readonly string[]): string => digestOf(blocks.join(''));
