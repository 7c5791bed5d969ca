import { createHash } from 'node:crypto';
import type { Readable } from 'node:stream';
import { PassingError, withDeadline } from './deadline';
import { send } from './send';
import { type Address, objectTarget } from './storage-api';

/** `end` is not included. */
interface Range {
  start: number;
  end: number;
  generation?: string;
}

const ALWAYS_UNPACKED =
  'Cloud Storage unpacks it on the way, because of its Content-Encoding: gzip and its Content-Type, and then serves no part of it alone.\n' +
  'Run `gcloud storage objects update --cache-control=no-transform` on it.';

/** The bytes as they are stored, even where the object has a Content-Encoding. */
export function download(at: Address, range?: Range): Promise<Buffer> {
  return withDeadline(at.cloud, async (signal, progress) => {
    const { data, headers } = await send<Readable>(
      {
        ...objectTarget(at, { alt: 'media', generation: range?.generation }),
        headers: {
          'accept-encoding': 'gzip',
          ...(range && { range: `bytes=${range.start}-${range.end - 1}` }),
        },
        compress: false,
        responseType: 'stream',
      },
      signal,
    );
    const isStoredPacked = headers.get('x-goog-stored-content-encoding') === 'gzip';
    if (isStoredPacked && headers.get('content-encoding') !== 'gzip')
      throw new Error(ALWAYS_UNPACKED);

    const chunks: Buffer[] = [];
    for await (const chunk of data) {
      chunks.push(chunk as Buffer);
      progress();
    }
    const bytes = Buffer.concat(chunks);
    if (range && bytes.length !== range.end - range.start)
      throw new PassingError('the answer was cut short.');
    // The hash is that of the whole object.
    const md5 = range ? undefined : /md5=([^,\s]+)/.exec(headers.get('x-goog-hash') ?? '')?.[1];
    if (md5 && md5 !== createHash('md5').update(bytes).digest('base64'))
      throw new PassingError('it was damaged on the way.');
    return bytes;
  });
}
