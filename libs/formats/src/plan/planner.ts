// From a file to its splits, in steps that workers can share. `planSplits` in libs/transforms puts them in order.
import type { StoredFile } from '@headrace/io';
import type { OpenFile } from '../files/detect-text';
import type { TextFile } from '../files/file-text';
import { byteLengthIn, type Cut, type Guess, joinPassages, type Scan } from './passages';
import { type Range, rangesOf, SPLIT_BYTES } from './ranges';

/** A run of whole records that one worker reads. */
export interface FilePart extends Range {
  file: TextFile;
}

export interface FilePlan<Part> {
  splits: Part[];
  /** What was detected, in words. */
  dialect: string;
  warnings: string[];
}

/** What planning must know of a format. */
export interface Planner<Part extends FilePart> {
  open(stored: StoredFile): Promise<OpenFile>;
  /** Detects the dialect. The one split, if there is any, is the whole file. */
  planWhole(file: TextFile): Promise<FilePlan<Part>>;
  topOf(whole: Part): Cut;
  scanOf(whole: Part): Scan;
  /** The last split has no `next`. */
  split(whole: Part, entry: Cut, next?: { exit: Cut; records: number }): Part;
}

/** The ranges to scan. The last is not among them: its split takes whatever is left. */
export function cutRanges(whole: FilePart, splitBytes = SPLIT_BYTES): Range[] {
  return byteLengthIn(whole.file) ? rangesOf(whole, splitBytes).slice(0, -1) : [];
}

export async function guessAt<Part extends FilePart>(
  planner: Planner<Part>,
  whole: Part,
  range: Range,
): Promise<Guess> {
  const known = range.start === whole.start ? planner.topOf(whole) : undefined;
  return { range, passage: await planner.scanOf(whole)(range, known) };
}

/** @param guesses Those of all its ranges, in their order. */
export async function cutIntoSplits<Part extends FilePart>(
  planner: Planner<Part>,
  whole: Part,
  guesses: readonly Guess[],
): Promise<Part[]> {
  const top = planner.topOf(whole);
  const all = await joinPassages(top, guesses, planner.scanOf(whole));
  const passages = all.filter(({ exit }) => exit.start < whole.end);
  return [
    ...passages.map((passage) => planner.split(whole, passage.entry, passage)),
    planner.split(whole, passages.at(-1)?.exit ?? top),
  ];
}
