// Where a file can be cut between records. Only a pass from the top can tell a quoted line break from
// the end of a record.
import { readBytes, readText, type TextFile } from './file-text';
import type { Grammar } from './grammar';
import { feed, RecordScanner } from './record-scanner';

/** The byte and the line at which a record starts. */
export interface Cut {
  start: number;
  firstLine: number;
}

const [LF, CR, QUOTE] = [10, 13, 34];

/** In these encodings those three bytes are never part of another character. */
const BYTEWISE = ['UTF-8', 'Windows-1252'];

/** Without quotes or lone CRs each LF ends a record, and nothing need be decoded. Undefined with any. */
export async function cutsAtLineEnds(
  file: TextFile,
  from: Cut,
  splitBytes: number,
  noQuotes = false,
): Promise<Cut[] | undefined> {
  if (!BYTEWISE.includes(file.encoding)) return undefined;
  const cuts = [from];
  let [offset, line, endedInCr] = [from.start, from.firstLine, false];
  for await (const chunk of readBytes(file, { start: from.start })) {
    if ((!noQuotes && chunk.includes(QUOTE)) || (endedInCr && chunk[0] !== LF)) return undefined;
    const bytes = chunk.toString('latin1');
    if (chunk.includes(CR) && /\r[^\n]/.test(bytes)) return undefined;
    for (let at = bytes.indexOf('\n'); at >= 0; at = bytes.indexOf('\n', at + 1)) {
      line++;
      const start = offset + at + 1;
      if (start - cuts[cuts.length - 1]!.start >= splitBytes) cuts.push({ start, firstLine: line });
    }
    offset += chunk.length;
    endedInCr = chunk.at(-1) === CR;
  }
  return cuts.slice(1);
}

/** @param byteLength Maps decoded text back to bytes. */
export async function cutsBetweenRecords(
  file: TextFile,
  from: Cut,
  splitBytes: number,
  grammar: Grammar,
  byteLength: (text: string) => number,
): Promise<Cut[]> {
  const cuts: Cut[] = [];
  const scanner = new RecordScanner(grammar, from.firstLine, byteLength);
  let sinceCut = 0;
  for await (const _ of feed(scanner, readText(file, { start: from.start }))) {
    for (let record; (record = scanner.next(false));) {
      if ((sinceCut += record.text.length + 1) < splitBytes) continue;
      cuts.push({ start: from.start + scanner.offset(), firstLine: scanner.line });
      sinceCut = 0;
    }
  }
  return cuts;
}
