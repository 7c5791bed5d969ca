import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { decoderFor, UserError } from '@headrace/base';
import { type StoredFile, storeFor } from '@headrace/io';

/** A file, and how to get from its bytes to its text. */
export interface TextFile extends StoredFile {
  gzip: boolean;
  encoding: string;
  /** Says so, where the encoding is a guess. */
  guess?: string;
}

/** Strings this small stay in the processor's cache, and in the part of the heap that is cheap to clear. */
export const TEXT_BYTES = 60_000;

/** Buffers that no reader is using. A new one for each chunk would set off many full garbage collections. */
const spareRooms: Buffer[] = [];
const ROOM_BYTES = 16 * TEXT_BYTES;

interface Reading {
  start?: number;
  end?: number;
  /** Told how many stored bytes have just been read. */
  onRead?: (bytes: number) => void;
}

async function* storedBytes(
  file: StoredFile,
  { start, end, onRead }: Reading,
  room?: Buffer,
): AsyncGenerator<Buffer> {
  for await (const chunk of storeFor(file.path, file.cloud).read(file, start, end, room)) {
    onRead?.(chunk.length);
    yield chunk;
  }
}

async function* unzippedBytes(file: StoredFile, range: Reading): AsyncGenerator<Buffer> {
  const stored = Readable.from(storedBytes(file, range), { objectMode: false });
  try {
    // Any failure also ends the iteration, so the callback has nothing to do.
    yield* pipeline(stored, createGunzip({ chunkSize: 1 << 20 }), () => undefined);
  } catch (error) {
    if (!(error as NodeJS.ErrnoException).code?.startsWith('Z_')) throw error;
    throw new UserError(`${file.name} is a gzip file that is damaged or cut short. Copy it again.`);
  }
}

/** A chunk may be overwritten by the next, so copy what you keep. */
export async function* readBytes(
  file: Omit<TextFile, 'encoding'>,
  range: Reading = {},
): AsyncGenerator<Buffer> {
  if (file.gzip) return yield* unzippedBytes(file, range);
  const room = spareRooms.pop() ?? Buffer.allocUnsafe(ROOM_BYTES);
  try {
    yield* storedBytes(file, range, room);
  } finally {
    spareRooms.push(room);
  }
}

export const isGzip = (head: Buffer): boolean => head.toString('hex', 0, 3) === '1f8b08';

/** The first `length` bytes, or all when there are fewer. */
export async function readHead(file: Omit<TextFile, 'encoding'>, length: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let total = 0;
  for await (const chunk of readBytes(
    file,
    file.gzip ? {} : { end: Math.min(length, file.size) },
  )) {
    chunks.push(Buffer.from(chunk));
    if ((total += chunk.length) >= length) break;
  }
  return Buffer.concat(chunks, Math.min(total, length));
}

/** The text of a range of bytes, without its first `skip` characters. */
export async function* readText(
  file: TextFile,
  range: Reading & { skip?: number } = {},
): AsyncGenerator<string> {
  const decoder = decoderFor(file.encoding);
  let skip = range.skip ?? 0;
  for await (const chunk of readBytes(file, range)) {
    for (let at = 0; at < chunk.length; at += TEXT_BYTES) {
      const text = decoder.write(chunk.subarray(at, at + TEXT_BYTES));
      yield text.slice(skip);
      skip = Math.max(0, skip - text.length);
    }
  }
  yield decoder.end().slice(skip);
}
