// Where a file can be cut between records. Only a reader that came from the top knows whether a line
// break lies inside quotes. So each worker guesses where the first record of its range starts, and reads
// on to the first record of the next. A guess counts only if the worker before it arrived at that very place.
import { decoderFor } from '@headrace/base';
import { readText, type TextFile } from '../files/file-text';
import type { Range } from './ranges';

/** A place between two records, with all that a scanner knows there. */
export interface Cut {
  start: number;
  line: number;
  /** Only where brackets set the records apart. */
  column?: number;
  isInArray?: boolean;
}

/** The way from the first cut in a range to the first after it. A guess has its own count of lines. */
export interface Passage {
  entry: Cut;
  exit: Cut;
  records: number;
}

/** Scans a range from a known cut. Without one it guesses, and may give up. */
export type Scan = (range: Range, entry?: Cut) => Promise<Passage | undefined>;

export interface Scanner {
  push(text: string): void;
  end(): void;
  next(wantFields: false): object | undefined;
  /** In bytes, from where it began. */
  offset(): number;
  place(): Omit<Cut, 'start'>;
}

/** A scanner that starts anywhere soon falls into step. This is how far ahead of a range it starts. */
export function runUpTo({ start, end }: Range): number {
  // Two bytes at a time, for UTF-16.
  return Math.max(0, start - 2 * Math.floor((end - start) / 128)) & ~1;
}

interface Course {
  /** The byte at which the scanner begins. */
  origin: number;
  /** Whether that is the entry, rather than the start of a run-up. */
  isEntry?: boolean;
  /** For a guess: the byte beyond which it does not follow a record. */
  giveUpAt?: number;
}

/** Runs a scanner through a range. */
export async function walk(
  file: TextFile,
  scanner: Scanner,
  { origin, isEntry, giveUpAt = Infinity }: Course,
  range: Range,
): Promise<Passage | undefined> {
  const here = (): Cut => ({ start: origin + scanner.offset(), ...scanner.place() });
  let entry = isEntry ? here() : undefined;
  let [read, records] = [origin, 0];

  function advance(): Passage | undefined {
    while (scanner.next(false)) {
      records++;
      // Measuring is slow, and no record ends beyond what has been read.
      const goal = entry ? range.end : range.start;
      if (read < goal || origin + scanner.offset() < goal) continue;
      if (!entry) [entry, records] = [here(), 0];
      if (origin + scanner.offset() >= range.end) return { entry, exit: here(), records };
    }
    return undefined;
  }

  for await (const text of readText(file, { start: origin, onRead: (bytes) => (read += bytes) })) {
    scanner.push(text);
    const passage = advance();
    if (passage || (read > giveUpAt && read < file.size)) return passage;
  }
  scanner.end();
  return advance() ?? (entry && { entry, exit: { ...here(), start: file.size }, records });
}

/** A guessed passage as it is when entered at `cut`, or undefined if the guess was wrong. */
function confirmed({ entry, exit, records }: Passage, cut: Cut): Passage | undefined {
  const lines = exit.line - entry.line;
  const shift = (cut.column ?? 0) - (entry.column ?? 0);
  // A column decides nothing until a line breaks.
  if (entry.start !== cut.start || entry.isInArray !== cut.isInArray || (shift && lines))
    return undefined;
  const column = exit.column === undefined ? {} : { column: exit.column + shift };
  return { entry: cut, exit: { ...exit, line: cut.line + lines, ...column }, records };
}

export interface Guess {
  range: Range;
  passage: Passage | undefined;
}

/** The true passages from the top of a file. A range whose guess was wrong is scanned again. */
export async function joinPassages(
  top: Cut,
  guesses: readonly Guess[],
  scan: Scan,
): Promise<Passage[]> {
  const passages: Passage[] = [];
  for (const { range, passage } of guesses) {
    const cut = passages.at(-1)?.exit ?? top;
    if (cut.start >= range.end) continue;
    passages.push((passage && confirmed(passage, cut)) ?? (await scan(range, cut))!);
  }
  return passages;
}

/** Maps decoded text back to bytes. A file without it cannot be cut. */
export const byteLengthIn = ({
  gzip,
  encoding,
}: TextFile): ((text: string) => number) | undefined =>
  gzip ? undefined : decoderFor(encoding).byteLength;
