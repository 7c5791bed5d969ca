import type { File } from '@google-cloud/storage';
import { statusOf } from './cloud';

const ATTEMPTS = 3;

/** `end` is not included. */
interface Range {
  start: number;
  end: number;
}

function downloadOnce(object: File, idleMs: number, range?: Range): Promise<Buffer> {
  const stream = object.createReadStream({
    decompress: false,
    ...(range && { start: range.start, end: range.end - 1 }),
  });
  const chunks: Buffer[] = [];
  let watchdog: NodeJS.Timeout;
  return new Promise<Buffer>((resolve, reject) => {
    watchdog = setTimeout(() => reject(new Error('the connection stalled or was cut.')), idleMs);
    stream.on('data', (chunk: Buffer) => (chunks.push(chunk), watchdog.refresh()));
    stream.on('error', reject).on('end', () => {
      const bytes = Buffer.concat(chunks);
      if (range && bytes.length !== range.end - range.start)
        reject(new Error('the answer was cut short.'));
      else resolve(bytes);
    });
  }).finally(() => {
    clearTimeout(watchdog);
    stream.destroy();
  });
}

/**
 * The client retries a request that fails, but when a connection drops in the middle of a body its
 * stream neither ends nor fails. So this gives up after `idleMs` without data, and tries again.
 */
export async function download(object: File, idleMs: number, range?: Range): Promise<Buffer> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await downloadOnce(object, idleMs, range);
    } catch (error) {
      if (statusOf(error) !== undefined || attempt === ATTEMPTS) throw error;
    }
  }
}
