import iconv from 'iconv-lite';
import { expect, it } from 'vitest';
import { storeFor } from '@headrace/io';
import { scratch } from '@headrace/test-support';
import { withEncoding } from '../plan/survey-encoding';
import { readHead, readText } from './file-text';

/** Longer than a reader's buffer, whose end falls inside a character. */
const TEXT = `a${'語'.repeat(100)}\n`.repeat(7000);

async function stored(bytes) {
  const [file] = await storeFor('f').match('f', scratch({ f: bytes }));
  return { ...file, gzip: false };
}

it.each(['UTF-8', 'UTF-16BE', 'shift_jis'])(
  'reads %s across its buffer’s ends',
  async (encoding) => {
    const bytes = iconv.encode(TEXT, encoding);
    const file = { ...(await stored(bytes)), encoding };
    let text = '';
    for await (const more of readText(file)) text += more;
    expect([text === TEXT, (await readHead(file, Infinity)).equals(bytes)]).toEqual([true, true]);
  },
);

it('finds the encoding of such a file', async () => {
  expect(await withEncoding(await stored(Buffer.from(TEXT)))).toMatchObject({ encoding: 'UTF-8' });
});
