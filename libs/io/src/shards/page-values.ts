// The values of a Parquet page, in its plain encoding: doubles as they are, and text after its length.
import Big from 'big.js';

const [MINUS, POINT, ZERO] = [45, 46, 48];

/** Keeps the four bytes free that a text's length takes. */
const PLACEHOLDER = '\x01\x01\x01\x01';
const PLACEHOLDER_AS_NUMBER = 0x01010101;

/** Texts that are longer together gain nothing from being joined. */
const MOST_JOINED = 1 << 20;

export class PageValues {
  length = 0;
  private bytes = Buffer.allocUnsafe(1 << 10);
  private view = new DataView(this.bytes.buffer, this.bytes.byteOffset);

  /** Empties it. What is added next overwrites the result. */
  take(): Buffer {
    const taken = this.bytes.subarray(0, this.length);
    this.length = 0;
    return taken;
  }

  addDoubles(values: readonly number[]): void {
    this.reserve(8 * values.length);
    const { view, length } = this;
    for (let index = 0; index < values.length; index++)
      view.setFloat64(length + 8 * index, values[index]!, true);
    this.length += 8 * values.length;
  }

  /** Encodes them all in one call, which costs far less than one for each, and then fills in their lengths. */
  addTexts(texts: readonly string[]): void {
    let units = 0;
    for (let index = 0; index < texts.length; index++) units += texts[index]!.length;
    if (units <= MOST_JOINED) {
      this.reserve(4 * (texts.length + 1) + 3 * units);
      const start = this.length + 4;
      const end = start + this.bytes.write(texts.join(PLACEHOLDER), start);
      if (this.fillInLengths(texts) === end) return void (this.length = end);
    }
    for (const text of texts) this.addText(text);
  }

  /** Writes numbers as their text, and true as 1. Making those strings first would take most of the time. */
  addExactNumbers(values: readonly unknown[]): void {
    for (const value of values) {
      const number =
        typeof value === 'bigint' || typeof value === 'boolean' ? Number(value) : value;
      if (typeof number === 'number' && number >= 0 && (number | 0) === number)
        this.addDigits(number);
      else if (value instanceof Big) this.addDecimal(value);
      else this.addText(String(value));
    }
  }

  /**
   * Takes a text for ASCII if a placeholder follows where it would then end. Text with placeholders
   * of its own can make that too short, but never too long, so the end that it returns shows it.
   */
  private fillInLengths(texts: readonly string[]): number {
    const { view } = this;
    let at = this.length;
    for (let index = 0; index < texts.length; index++) {
      const text = texts[index]!;
      const isAscii = view.getInt32(at + 4 + text.length) === PLACEHOLDER_AS_NUMBER;
      const length = isAscii ? text.length : Buffer.byteLength(text);
      view.setUint32(at, length, true);
      at += 4 + length;
    }
    return at;
  }

  private addText(text: string): void {
    this.reserve(4 + 3 * text.length);
    const start = this.length + 4;
    this.endText(start + this.bytes.write(text, start));
  }

  /** @param value A whole number from 0 to 2^31 - 1. */
  private addDigits(value: number): void {
    this.reserve(14);
    const [{ bytes }, start] = [this, this.length + 4];
    let end = start + 1;
    for (let power = 10; power <= value; power *= 10) end++;
    for (let rest = value | 0, to = end - 1; to >= start; rest = (rest / 10) | 0)
      bytes[to--] = ZERO + (rest % 10);
    this.endText(end);
  }

  private addDecimal({ s: sign, e: exponent, c: digits }: Big): void {
    this.reserve(7 + Math.abs(exponent) + digits.length);
    const { bytes } = this;
    let end = this.length + 4;
    if (sign < 0 && digits[0] !== 0) bytes[end++] = MINUS;
    const last = Math.max(exponent, digits.length - 1);
    for (let index = Math.min(exponent, 0); index <= last; index++) {
      if (index === exponent + 1) bytes[end++] = POINT;
      bytes[end++] = index >= 0 && index < digits.length ? ZERO + digits[index]! : ZERO;
    }
    this.endText(end);
  }

  private endText(end: number): void {
    this.view.setUint32(this.length, end - this.length - 4, true);
    this.length = end;
  }

  private reserve(more: number): void {
    if (this.length + more <= this.bytes.length) return;
    const larger = Buffer.allocUnsafe(2 * (this.length + more));
    this.bytes.copy(larger, 0, 0, this.length);
    [this.bytes, this.view] = [larger, new DataView(larger.buffer, larger.byteOffset)];
  }
}
