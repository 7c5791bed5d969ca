import { byteLengthIn, type Cut, type Passage, runUpTo, type Scan, walk } from '../plan/passages';
import type { Range } from '../plan/ranges';
import { readBytes, type TextFile } from './file-text';
import type { Grammar } from './grammar';
import { RecordScanner } from './record-scanner';

const [LF, CR, QUOTE] = [10, 13, 34];

/** In these encodings those three bytes are never part of another character. */
const BYTEWISE = ['UTF-8', 'Windows-1252'];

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
    if ((!noQuotes && chunk.includes(QUOTE)) || (endedInCr && chunk[0] !== LF)) return undefined;
    const bytes = chunk.toString('latin1');
    if (chunk.includes(CR) && /\r[^\n]/.test(bytes)) return undefined;
    for (let at = bytes.indexOf('\n'); at >= 0; at = bytes.indexOf('\n', at + 1)) {
      const start = offset + at + 1;
      if (entry) records++;
      entry ??= { start, line: 1 };
      if (start >= range.end)
        return { entry, exit: { start, line: entry.line + records }, records };
    }
    offset += chunk.length;
    endedInCr = chunk.at(-1) === CR;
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
