import { isAscii, isUtf8 } from 'node:buffer';
import { judgeCodePage } from './code-pages';
import { wholeUtf8Length } from './decoders';
import { quote } from './words';

/** A file's encoding, or why it cannot be told and the byte offset where that shows. */
export type EncodingVerdict =
  | {
      name: string;
      /** Where the name is a guess: a sentence that says so, to follow the file's name. */
      guess?: string;
    }
  | { doubt: string; offset: number };

const BYTE_ORDER_MARKS: [hex: string, encoding: string][] = [
  ['efbbbf', 'UTF-8'],
  ['fffe0000', 'UTF-32LE'],
  ['0000feff', 'UTF-32BE'],
  ['fffe', 'UTF-16LE'],
  ['feff', 'UTF-16BE'],
];

/** The encoding that a byte-order mark declares, or that the zero bytes of UTF-16 give away. */
export function markedEncoding(head: Buffer): string | undefined {
  const hex = head.toString('hex', 0, 4);
  const marked = BYTE_ORDER_MARKS.find(([mark]) => hex.startsWith(mark));
  if (marked) return marked[1];

  const sample = head.subarray(0, 4096);
  const zeros: [even: number, odd: number] = [0, 0];
  for (let at = sample.indexOf(0); at >= 0; at = sample.indexOf(0, at + 1)) zeros[at % 2]!++;
  const [even, odd] = zeros;
  if (Math.max(even, odd) < Math.max(2, sample.length / 40)) return undefined;
  return odd > even * 8 ? 'UTF-16LE' : even > odd * 8 ? 'UTF-16BE' : undefined;
}

// What other code pages look like when read as Windows-1252: bytes that it leaves undefined, and
// signs or capitals inside a word, as most text in Mac Roman, DOS or Central European pages has.
const NOT_WESTERN =
  /[\x81\x8d\x8f\x90\x9d]|(?<=[A-Za-z])[\x82-\x84\x86-\x8e\x94\x98\x9b\x9f\xa1-\xa9\xac\xaf\xb1\xb3\xb6\xb8\xb9\xbc-\xbf](?=[a-z])/;

/** Windows-1252 that is valid UTF-8 by chance: an accented capital or ß, then punctuation (CAFÉ’S). */
const UTF8_BY_CHANCE = /^[\xc7-\xcd\xd2-\xdf][\x85\x91-\x94\x96\x97\xa0\xab\xbb]$/;

/** Enough to judge a code page by, and few enough to cost nothing. */
const MOST_VALUES = 2000;
const MOST_LOOKS = 20_000;
const CONTEXT = 40;
const MOST_CARRIED_BYTES = 1 << 20;

/** The cell around a run of bytes, as far as that can be told without knowing the separator. */
function valueAround(text: string, start: number, end: number): string {
  const separator = /[;\t|"\r\n]|,(?!\d)|(?<!\d),/;
  const before = text.slice(Math.max(0, start - CONTEXT), start).split(separator);
  const after = text.slice(end, end + CONTEXT).split(separator, 1);
  return (before.at(-1)! + text.slice(start, Math.min(end, start + CONTEXT)) + after[0]!).replace(
    /^ +/,
    '',
  );
}

/** Whole lines are inspected, so that the verdict does not depend on where chunks end. */
function wholeLinesLength(bytes: Buffer): number {
  const length = bytes.lastIndexOf(10) + 1 || bytes.lastIndexOf(13) + 1;
  return bytes.length - length > MOST_CARRIED_BYTES ? wholeUtf8Length(bytes) : length;
}

/** What one part of a file shows. It is plain data, so that workers can share a large file. */
export interface EncodingFindings {
  marked?: string;
  hasUtf8: boolean;
  firstLegacy?: number;
  firstNotWestern?: number;
  legacyBytes: number;
  legacyBytesInLongRuns: number;
  /** How many values that are not ASCII were looked at, and each new one among them. */
  looks: number;
  values: { value: string; offset: number; look: number }[];
}

const HIGH_BYTES = /[\x80-\xff]+/g;

function provesUtf8(valid: Buffer): boolean {
  for (const [run] of valid.toString('latin1').matchAll(HIGH_BYTES))
    if (!UTF8_BY_CHANCE.test(run)) return true;
  return false;
}

/** Looks at the bytes of a file, or of a part that starts after a separator, in order. */
export class EncodingSurvey {
  private carried: Buffer = Buffer.alloc(0);
  private readonly seen = new Set<string>();
  private readonly found: EncodingFindings = {
    hasUtf8: false,
    legacyBytes: 0,
    legacyBytesInLongRuns: 0,
    looks: 0,
    values: [],
  };

  constructor(private offset = 0) {}

  /** True once further bytes cannot change the verdict. */
  get isSettled(): boolean {
    const { marked, hasUtf8, firstLegacy } = this.found;
    return marked !== undefined || (hasUtf8 && firstLegacy !== undefined);
  }

  read(chunk: Buffer): void {
    if (this.offset === 0)
      this.found.marked ??= markedEncoding(Buffer.concat([this.carried, chunk]));
    if (this.isSettled) return;
    // Only the first line is copied, to join what was carried.
    const firstLine = chunk.indexOf(10) + 1 || chunk.length;
    this.inspectWholeLines(Buffer.concat([this.carried, chunk.subarray(0, firstLine)]));
    if (firstLine < chunk.length) this.inspectWholeLines(chunk.subarray(firstLine));
  }

  /** Call it or `verdict` once, after the last chunk. */
  findings(): EncodingFindings {
    this.inspect(this.carried);
    return this.found;
  }

  verdict(): EncodingVerdict {
    return encodingVerdict([this.findings()]);
  }

  private inspectWholeLines(bytes: Buffer): void {
    const length = wholeLinesLength(bytes);
    this.inspect(bytes.subarray(0, length));
    // A copy, because the caller may use its buffer again.
    this.carried = Buffer.from(bytes.subarray(length));
  }

  private inspect(bytes: Buffer): void {
    const isPlain = isAscii(bytes) || (isUtf8(bytes) && (this.found.hasUtf8 ||= provesUtf8(bytes)));
    if (!isPlain) this.inspectLegacy(bytes);
    this.offset += bytes.length;
  }

  private inspectLegacy(bytes: Buffer): void {
    const { found, seen } = this;
    const text = bytes.toString('latin1');
    for (const { 0: run, index } of text.matchAll(HIGH_BYTES)) {
      if (run.length > 1 && isUtf8(bytes.subarray(index, index + run.length))) {
        found.hasUtf8 ||= !UTF8_BY_CHANCE.test(run);
        continue;
      }
      const offset = this.offset + index;
      found.firstLegacy ??= offset;
      if (seen.size < MOST_VALUES && found.looks < MOST_LOOKS) {
        const [value, look] = [valueAround(text, index, index + run.length), found.looks++];
        if (seen.size < seen.add(value).size) found.values.push({ value, offset, look });
      }
      found.legacyBytes += run.length;
      if (run.length > 3) found.legacyBytesInLongRuns += run.length;
    }
    const notWestern = text.search(NOT_WESTERN);
    if (notWestern >= 0) found.firstNotWestern ??= this.offset + notWestern;
  }
}

/** The values that one survey of the whole file would have kept, and where each first stands. */
function firstValues(parts: readonly EncodingFindings[]): Map<string, number> {
  const kept = new Map<string, number>();
  let looksBefore = 0;
  for (const { values, looks } of parts) {
    for (const { value, offset, look } of values) {
      if (kept.size === MOST_VALUES || looksBefore + look >= MOST_LOOKS) return kept;
      if (!kept.has(value)) kept.set(value, offset);
    }
    looksBefore += looks;
  }
  return kept;
}

/** Tells a file's encoding from the findings of all its parts, in their order. */
export function encodingVerdict(parts: readonly EncodingFindings[]): EncodingVerdict {
  const first = (key: 'firstLegacy' | 'firstNotWestern'): number | undefined =>
    parts.find((part) => part[key] !== undefined)?.[key];
  const total = (key: 'legacyBytes' | 'legacyBytesInLongRuns'): number =>
    parts.reduce((sum, part) => sum + part[key], 0);
  const [firstLegacy, firstNotWestern] = [first('firstLegacy'), first('firstNotWestern')];

  if (parts[0]?.marked) return { name: parts[0].marked };
  if (firstLegacy === undefined) return { name: 'UTF-8' };
  if (parts.some(({ hasUtf8 }) => hasUtf8)) {
    const doubt = 'the encodings are mixed: this line is not UTF-8, but other text in the file is';
    return { doubt, offset: firstLegacy };
  }
  const values = firstValues(parts);
  const { example, rival, index } = judgeCodePage([...values.keys()]);
  if (rival) {
    const doubt = `the encoding is not UTF-8, and ${rival.name} fits better than Windows-1252: it reads ${quote(rival.example)} for ${quote(example)}`;
    return { doubt, offset: [...values.values()][index]! };
  }
  // Western words have an accent here and there; other alphabets are all high bytes.
  if (firstNotWestern !== undefined || total('legacyBytesInLongRuns') * 2 > total('legacyBytes')) {
    const doubt = 'the encoding is not UTF-8, and the text makes no sense as Windows-1252';
    return { doubt, offset: firstNotWestern ?? firstLegacy };
  }
  const guess = `is not UTF-8, so Windows-1252 was guessed, which reads ${quote(example)}.`;
  return { name: 'Windows-1252', guess };
}
