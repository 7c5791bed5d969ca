import { readBytes, TEXT_BYTES, type TextFile } from '../files/file-text';
import { byteLengthIn, type Cut, type Passage, runUpTo, type Scan, walk } from '../plan/passages';
import type { Range } from '../plan/ranges';
import type { Grammar } from './grammar';
import { RecordScanner } from './record-scanner';

const [LF, CR, QUOTE] = [10, 13, 34];

/** In these encodings those three bytes are never part of another character. */
const BYTEWISE = ['UTF-8', 'Windows-1252'];

/** Whether the bytes have a quote or a lone CR, which only the scanner can judge. */
function needsScanner(chunk: Buffer, noQuotes = false): boolean {
  if (!noQuotes && chunk.includes(QUOTE)) return true;
  return chunk.includes(CR) && /\r[^\n]/.test(chunk.toString('latin1'));
}

/** Text is searched with fewer calls into Node than a buffer is. */
function countLfs(bytes: Buffer): number {
  let count = 0;
  for (let from = 0; from < bytes.length; from += TEXT_BYTES) {
    const text = bytes.toString('latin1', from, from + TEXT_BYTES);
    for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++;
  }
  return count;
}

/** Without quotes or lone CRs each LF ends a record, and nothing need be decoded. Undefined with any. */
async function countLines(
  file: TextFile,
  { noQuotes }: Grammar,
  range: Range,
  { known, giveUpAt }: { known?: Cut; giveUpAt: number },
): Promise<Passage | undefined> {
  if (!BYTEWISE.includes(file.encoding)) return undefined;
  let [entry, records, endedInCr] = [known, 0, false];
  let offset = known?.start ?? range.start - 1;
  for await (const chunk of readBytes(file, { start: offset, end: giveUpAt })) {
    const lastLf = chunk.indexOf(LF, Math.max(0, range.end - 1 - offset));
    const bytes = lastLf < 0 ? chunk : chunk.subarray(0, lastLf + 1);
    if (needsScanner(bytes, noQuotes) || (endedInCr && bytes[0] !== LF)) return undefined;
    records += countLfs(bytes);
    if (!entry && records > 0) {
      entry = { start: offset + bytes.indexOf(LF) + 1, line: 1 };
      records--;
    }
    offset += bytes.length;
    if (entry && lastLf >= 0)
      return { entry, exit: { start: offset, line: entry.line + records }, records };
    endedInCr = bytes.at(-1) === CR;
  }
  return undefined;
}

/** For a file whose records end at line breaks. */
export function lineScan(file: TextFile, grammar: Grammar): Scan {
  return async (range, known) => {
    // The scanner looks one record ahead.
    const giveUpAt = Math.min(file.size, range.end + 4 * grammar.maxRecordBytes);
    const counted = await countLines(file, grammar, range, { known, giveUpAt });
    if (counted) return counted;
    const scanner = new RecordScanner(grammar, known?.line, byteLengthIn(file));
    const from = known
      ? { origin: known.start, isEntry: true }
      : { origin: runUpTo(range), giveUpAt };
    return walk(file, scanner, from, range);
  };
}
