import { isUserError } from '@headrace/base';
import { readText, type TextFile } from '../files/file-text';
import { byteLengthIn, type Cut, runUpTo, type Scan, walk } from '../plan/passages';
import type { Range } from '../plan/ranges';
import { type ScanState, ValueScanner } from './value-scanner';

export const stateAt = ({ line, column = 0, isInArray = false }: Cut): ScanState => ({
  line,
  column,
  isInArray,
});

/** The first byte of the run-up at which an object starts. In a string, that quote would be escaped. */
async function firstObject(file: TextFile, range: Range): Promise<number> {
  const start = runUpTo(range);
  let text = '';
  if (start < range.start)
    for await (const more of readText(file, { start, end: range.start })) text += more;
  return start + byteLengthIn(file)!(text.slice(0, Math.max(0, text.search(/\{\s*"/))));
}

/** For a file whose records are set apart by brackets. */
export function valueScan(file: TextFile, isArray: boolean, maxRecordBytes: number): Scan {
  const scannerAt = (cut: Cut): ValueScanner =>
    new ValueScanner(file.name, stateAt(cut), maxRecordBytes, byteLengthIn(file));

  const guess: Scan = async (range) => {
    const giveUpAt = range.end + 4 * maxRecordBytes;
    const origin = await firstObject(file, range);
    const runUp = { start: range.start, end: range.start };
    const first = await walk(
      file,
      scannerAt({ start: origin, line: 1 }),
      { origin, giveUpAt },
      runUp,
    );
    if (!first) return undefined;
    // The run-up may have taken the brackets of an inner array for the file's own.
    const entry = { ...first.entry, isInArray: isArray };
    return walk(file, scannerAt(entry), { origin: entry.start, isEntry: true, giveUpAt }, range);
  };

  return (range, known) =>
    known
      ? walk(file, scannerAt(known), { origin: known.start, isEntry: true }, range)
      : // A fault in the file is reported by the scan that knows its line.
        guess(range).catch((error: unknown) =>
          isUserError(error) ? undefined : Promise.reject(error),
        );
}
