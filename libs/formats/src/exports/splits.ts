import { type StoredFile, storeFor } from '@headrace/io';
import { SPLIT_BYTES } from '../plan/ranges';

/** The rows of a file whose first byte lies from `start` up to, but not including, `end`. */
export interface ExportSplit {
  file: StoredFile;
  start: number;
  end: number;
}

const LINE_FEED = 10;

/** How far a read first goes past its split, for the end of the last row. */
const OVERHANG_BYTES = 16 << 10;

export function exportSplits(
  files: readonly StoredFile[],
  splitBytes = SPLIT_BYTES,
): ExportSplit[] {
  return files.flatMap((file) => {
    const length = Math.ceil(file.size / splitBytes);
    const edge = (index: number): number =>
      index === length ? file.size : index * Math.ceil(file.size / length);
    return Array.from({ length }, (_, index) => ({
      file,
      start: edge(index),
      end: edge(index + 1),
    }));
  });
}

/** In ever longer ranges, since a bucket sends all that is asked for. */
async function* bytesFrom(file: StoredFile, start: number, end: number): AsyncGenerator<Buffer> {
  const store = storeFor(file.path, file.cloud);
  for (let overhang = OVERHANG_BYTES; start < file.size; overhang *= 4) {
    const stop = Math.min(end + overhang, file.size);
    yield* store.read(file, start, stop);
    start = stop;
  }
}

/** Yields a split's lines, many at a time. Each ends in a line feed. */
export async function* splitText({ file, start, end }: ExportSplit): AsyncGenerator<string> {
  // Only the byte before the split tells whether a row starts with it.
  let position = Math.max(start - 1, 0);
  let hasStarted = start === 0;
  let unfinished: Buffer[] = [];
  for await (const chunk of bytesFrom(file, position, end)) {
    const ownBytes = end - position;
    position += chunk.length;
    const from = hasStarted ? 0 : chunk.indexOf(LINE_FEED) + 1;
    if (!hasStarted) {
      if ((from || chunk.length) >= ownBytes) return;
      if (from === 0) continue;
      hasStarted = true;
    }
    const lastBreak = chunk.indexOf(LINE_FEED, Math.max(ownBytes - 1, 0));
    const to = (lastBreak < 0 ? chunk.lastIndexOf(LINE_FEED) : lastBreak) + 1;
    if (to > from) {
      yield Buffer.concat([...unfinished, chunk.subarray(from, to)]).toString();
      unfinished = [];
    }
    if (lastBreak >= 0) return;
    unfinished.push(chunk.subarray(Math.max(from, to)));
  }
  const rest = Buffer.concat(unfinished);
  if (rest.length) yield `${rest.toString()}\n`;
}
