import { createHash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { storeFor } from '@headrace/io';
import { scratch } from '@headrace/test-support';
import { blockCount, blockDigests, contentDigest } from './content-digest';

async function digestOf(bytes: Buffer) {
  const folder = scratch({ file: bytes });
  const [file] = await storeFor(folder).match('file', folder);
  const blocks = Array.from({ length: blockCount(file) }, (_, block) => blockDigests(file, block));
  return contentDigest((await Promise.all(blocks)).flat());
}
const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');
const BLOCK = 16 << 20;

it.each([0, 1, BLOCK, BLOCK + 1])(
  'gives %i bytes their stored digest, gzipped or not',
  async (size) => {
    const bytes = Buffer.alloc(size, 'abc');
    const blocks = [bytes.subarray(0, BLOCK), bytes.subarray(BLOCK)].filter(({ length }) => length);
    const expected = sha256(blocks.map(sha256).join(''));
    expect([await digestOf(bytes), await digestOf(gzipSync(bytes, { level: 0 }))]).toEqual([
      expected,
      expected,
    ]);
  },
);
