import { countLineBreaks, shorten, UserError } from '@headrace/base';
import type { CsvRecord } from '../csv/grammar';
import { KEPT_CHARACTERS } from '../csv/runaway-record';
import { ValueEnd } from './value-end';

export type JsonRecord = Pick<CsvRecord, 'line' | 'text' | 'fault'>;

/** All that a scanner knows between two records, so that another can go on from there. */
export interface ScanState {
  line: number;
  column: number;
  isInArray: boolean;
}

/** Commas too: one too many or too few between two objects changes nothing. DOS ends with Ctrl-Z. */
const BETWEEN = ' \t,\ufeff\x1a';

/**
 * Cuts text into the values of an array, or into objects that follow each other, on any number of
 * lines. As with `RecordScanner`, the result never depends on how the text was chunked or split.
 */
export class ValueScanner {
  /** False while the text in hand holds a byte that did not decode. */
  isClean = true;
  readonly state: ScanState;

  private text = '';
  private position = 0;
  private hasEnded = false;
  private measured = { position: 0, size: 0 };
  private value: ValueEnd | undefined;
  /** Of a value that is too long: its start, its line, and how much of it is no longer in hand. */
  private dropped: { head: string; line: number; length: number } | undefined;

  /** @param sizeOf The unit of `offset`. */
  constructor(
    private readonly file: string,
    state: ScanState,
    private readonly maxBytes: number,
    private readonly sizeOf: (text: string) => number = (text) => text.length,
  ) {
    this.state = { ...state };
  }

  push(text: string): void {
    this.measured = { position: 0, size: this.offset() };
    // Joined, the two become one flat string, which is quicker to read than a pair.
    this.text = [this.text.slice(this.position), text].join('');
    this.position = 0;
    this.isClean = this.text.isWellFormed();
  }

  end(): void {
    this.hasEnded = true;
  }

  /** Where the last record ended, from the start of the text. */
  offset(): number {
    const size =
      this.measured.size + this.sizeOf(this.text.slice(this.measured.position, this.position));
    this.measured = { position: this.position, size };
    return size;
  }

  place(): ScanState {
    return { ...this.state };
  }

  /** The next record; undefined when more text is needed or none is left. */
  next(): JsonRecord | undefined {
    if (!this.value && !this.findValue()) return undefined;
    const value = (this.value ??= new ValueEnd(this.state.column, this.maxBytes));
    const { dropped } = this;
    const start = this.position - (dropped?.length ?? 0);
    const length = value.find(this.text, start, this.hasEnded);
    if (length === undefined) return value.length > this.maxBytes ? this.drop(start) : undefined;

    const line = dropped?.line ?? this.state.line;
    if (value.isOpen && (this.state.isInArray || length > this.maxBytes)) {
      throw new UserError(
        `${this.file}, line ${line}: the object that starts here never closes. Was the file cut short? If not, a quote or a bracket is missing in it.`,
      );
    }
    const text = this.take(start + length).trimEnd();
    this.value = this.dropped = undefined;
    const isTooLong =
      dropped ||
      (length * 3 > this.maxBytes && Buffer.byteLength(text) > this.maxBytes) ||
      length > this.maxBytes;
    return isTooLong
      ? {
          line,
          text: shorten(dropped?.head ?? text, Math.min(KEPT_CHARACTERS, this.maxBytes >> 1)),
          fault: 'too-long',
        }
      : { line, text, fault: undefined };
  }

  private findValue(): boolean {
    const { text, state } = this;
    // A CR is known to stand alone only when the character after it is here too.
    for (const stop = text.length - Number(!this.hasEnded); this.position < stop; this.position++) {
      const character = text[this.position]!;
      if (character === '{') return true;
      if (character === '\n' || (character === '\r' && text[this.position + 1] !== '\n')) {
        state.line++;
        state.column = 0;
        continue;
      }
      if (character === ']' || (character === '[' && !state.isInArray))
        state.isInArray = character === '[';
      else if (character !== '\r' && !BETWEEN.includes(character)) return true;
      state.column++;
    }
    if (!this.hasEnded || !state.isInArray) return false;
    throw new UserError(
      `${this.file}, line ${state.line}: the file ends before its array does. Was it cut short? If it is whole, add the closing ].`,
    );
  }

  private take(end: number): string {
    const text = this.text.slice(this.position, end);
    this.position = end;
    if (text.includes('\n') || text.includes('\r')) {
      this.state.line += countLineBreaks(text);
      this.state.column =
        text.length - 1 - Math.max(text.lastIndexOf('\n'), text.lastIndexOf('\r'));
    } else this.state.column += text.length;
    return text;
  }

  private drop(start: number): undefined {
    const { line } = this.state;
    let end = start + this.value!.length;
    // Neither CRLF nor a surrogate pair is cut in two.
    if (end > this.position && /[\r\ud800-\udbff]/.test(this.text[end - 1]!)) end--;
    const head = this.take(end).slice(0, KEPT_CHARACTERS + 1);
    this.dropped = { head, line, ...this.dropped, length: end - start };
  }
}
