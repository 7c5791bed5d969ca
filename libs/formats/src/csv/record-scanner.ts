import { countLineBreaks, shorten } from '@headrace/base';
import type { CsvRecord, Grammar } from './grammar';
import { parseQuotedRecord } from './quoted-record';
import { KEPT_CHARACTERS, RunawayRecord } from './runaway-record';

const BYTE_ORDER_MARK = 0xfeff;
/** In text beyond Latin-1, this is quicker than `includes`, which looks for a zero byte. */
const NUL = /\0/;

/** Whether it has no CR, NUL or surrogate, like most text. Each kind of string has its quickest way to tell. */
const isPlain = (text: string): boolean =>
  /[\u0100-\uffff]/.test(text)
    ? !/[\r\0\ud800-\udfff]/.test(text)
    : !text.includes('\r') && !text.includes('\0');

/**
 * Cuts text into records. It gives a record out only once further text could not change it, so the
 * result never depends on how the text was chunked or split.
 */
export class RecordScanner {
  /** The line on which the next record starts. */
  line: number;
  /** False while the text in hand holds a byte that did not decode, or a NUL. */
  isClean = true;

  private text = '';
  private position = 0;
  /** Pushed, but not yet in hand. Undefined once no more will come. */
  private incoming: string | undefined = '';
  private runaway: RunawayRecord | undefined;
  private measured = { position: 0, size: 0 };
  // Where each special character next stands. Remembering this keeps every search linear.
  private nextQuote = -1;
  private nextLf = -1;
  private nextCr = -1;
  private nextDelimiter = -1;

  /** @param sizeOf The unit of `offset`: characters, unless this maps text back to bytes. */
  constructor(
    private readonly grammar: Grammar,
    firstLine = 1,
    private readonly sizeOf: (text: string) => number = (text) => text.length,
  ) {
    this.line = firstLine;
  }

  /** True once all the text is in hand. */
  get hasEnded(): boolean {
    return this.incoming === undefined;
  }

  push(text: string): void {
    this.incoming = this.incoming! + text;
    // A long record is looked at again only when the text has doubled.
    if (this.incoming.length >= this.text.length - this.position) this.takeIncoming();
  }

  end(): void {
    this.takeIncoming();
    this.incoming = undefined;
  }

  /** Where the next record starts, from the start of the text. */
  offset(): number {
    const size =
      this.measured.size + this.sizeOf(this.text.slice(this.measured.position, this.position));
    this.measured = { position: this.position, size };
    return size;
  }

  place(): { line: number } {
    return { line: this.line };
  }

  /** The next record; undefined when more text is needed or none is left. */
  next(wantFields = true): CsvRecord | undefined {
    if (this.runaway) return this.finishRunaway(this.runaway);
    if (this.position === this.text.length) return undefined;
    // Exports that were joined each bring their own mark.
    const start = this.position + Number(this.text.charCodeAt(this.position) === BYTE_ORDER_MARK);
    if (this.nextLf < start) this.nextLf = this.find('\n', start);
    if (this.nextCr < start) this.nextCr = this.find('\r', start);
    if (this.nextQuote < start) this.nextQuote = this.find('"', start);
    const end = Math.min(this.nextLf, this.nextCr);
    // No character takes more than three bytes for each of its UTF-16 units.
    if (this.nextQuote < end || (end - start) * 3 > this.grammar.maxRecordBytes) {
      return this.nextCarefully(start);
    }
    if (!this.seesLineEnd(end)) return undefined;

    const fields = wantFields ? this.plainFields(start, end) : [];
    const record = { line: this.line, text: this.text.slice(start, end), fields, fault: undefined };
    this.passLineEnd(end);
    return record;
  }

  private nextCarefully(start: number): CsvRecord | undefined {
    const { grammar, line } = this;
    const [ahead, isComplete] = this.ahead(start);
    const parsed = parseQuotedRecord(ahead, isComplete, grammar);
    if (!parsed) {
      if (!this.seesLongestRecord()) return undefined;
      this.position = start;
      return this.finishRunaway((this.runaway = new RunawayRecord(line, ahead, grammar)));
    }
    const end = start + parsed.end;
    if (!this.seesLineEnd(end)) return undefined;

    const text = ahead.slice(0, parsed.end);
    if (end > Math.min(this.nextLf, this.nextCr)) this.line += countLineBreaks(text);
    this.passLineEnd(end);
    if (
      text.length * 3 > grammar.maxRecordBytes &&
      Buffer.byteLength(text) > grammar.maxRecordBytes
    ) {
      return { line, text: shorten(text, KEPT_CHARACTERS), fields: [], fault: 'too-long' };
    }
    const { fields, fault, isSuspect, quotedEmpty } = parsed;
    return { line, text, fields, fault, isSuspect, quotedEmpty };
  }

  private finishRunaway(runaway: RunawayRecord): CsvRecord | undefined {
    while (!runaway.isDone) {
      if (!this.seesLongestRecord()) return undefined;
      this.position += runaway.step(...this.ahead(this.position));
    }
    this.runaway = undefined;
    this.line += runaway.lineBreaks;
    this.passLineEnd(this.position);
    return runaway.record;
  }

  private plainFields(start: number, end: number): string[] {
    const { text } = this;
    const { delimiter, width } = this.grammar;
    const fields = new Array<string>(width);
    let from = start;
    let count = 0;
    while (delimiter) {
      if (this.nextDelimiter < from) this.nextDelimiter = this.find(delimiter, from);
      if (this.nextDelimiter >= end) break;
      fields[count++] = text.slice(from, this.nextDelimiter);
      from = this.nextDelimiter + 1;
    }
    fields[count++] = text.slice(from, end);
    return count < width ? fields.slice(0, count) : fields;
  }

  private passLineEnd(end: number): void {
    const isCrLf = this.text.charCodeAt(end) === 13 && this.text.charCodeAt(end + 1) === 10;
    this.position = Math.min(end + (isCrLf ? 2 : 1), this.text.length);
    this.line++;
  }

  private find(character: string, from: number): number {
    const index = this.text.indexOf(character, from);
    return index < 0 ? this.text.length : index;
  }

  /** Up to one character more than the longest record, and whether that is all there will be. */
  private ahead(start: number): [text: string, isComplete: boolean] {
    const end = start + this.grammar.maxRecordBytes + 1;
    return [this.text.slice(start, end), this.hasEnded && end > this.text.length];
  }

  /** A CR is known to stand alone only when the character after it is here too. */
  private seesLineEnd(end: number): boolean {
    return end + 1 < this.text.length || this.hasEnded;
  }

  /** With a byte-order mark before it, and CRLF after. */
  private seesLongestRecord(): boolean {
    return this.hasEnded || this.text.length - this.position > this.grammar.maxRecordBytes + 3;
  }

  private takeIncoming(): void {
    this.measured = { position: 0, size: this.offset() };
    this.text = this.text.slice(this.position) + (this.incoming ?? '');
    const isUsual = isPlain(this.text);
    this.isClean = isUsual || (this.text.isWellFormed() && !NUL.test(this.text));
    this.position = 0;
    this.incoming = '';
    this.nextLf = this.nextDelimiter = -1;
    this.nextCr = isUsual ? this.text.length : -1;
    this.nextQuote = this.grammar.noQuotes ? this.text.length : -1;
  }
}

/** Feeds `texts` to `scanner`, and pauses after each for the caller to take the records. */
export async function* feed(
  scanner: Pick<RecordScanner, 'push' | 'end'>,
  texts: AsyncIterable<string>,
): AsyncGenerator<void> {
  for await (const text of texts) yield scanner.push(text);
  yield scanner.end();
}
