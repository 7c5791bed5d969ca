import { JsonFault, parseTree } from '../cells/json-tree';

const [TAB, LF, CR, SPACE, QUOTE, COMMA, COLON, BACKSLASH] = [9, 10, 13, 32, 34, 44, 58, 92];
const [OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = [91, 93, 123, 125];

/** How far past a place the text must be in hand to judge it. */
export const LOOKAHEAD = 400;

/** A key or a closing brace, which shows that an object goes on although its braces balance. */
const MORE_MEMBERS = /\s{0,100}(?:,\s{0,100})?(?:"[^"\r\n]{0,150}"\s{0,9}:|\})/y;

function hasMoreMembers(text: string, at: number, maySpanLines = false): boolean {
  MORE_MEMBERS.lastIndex = at;
  const found = MORE_MEMBERS.exec(text)?.[0];
  return found !== undefined && (maySpanLines || !/[\r\n]/.test(found));
}

/**
 * Finds where one value of an array ends, in text that comes piece by piece. Brackets say so for a
 * valid one. A broken one ends before the next line that starts a value no further in than it did.
 */
export class ValueEnd {
  /** The characters that have been looked at. */
  length = 0;
  /** Where the value ends if it turns out to be broken. */
  private fallback: number | undefined;
  private depth = 0;
  /** A bit for each open bracket, the innermost lowest. It is set for an object. */
  private objects = 0;
  private inString = false;
  private isBroken = false;
  /** Whether its own members are not indented, so that indentation tells nothing. */
  private isFlat = false;
  /** Whether this line starts further in than the value did. */
  private isFurtherIn = false;
  /** The last character outside strings that is no space, and the spaces that began this line. */
  private last = 0;
  private indent = -1;

  constructor(
    private readonly column: number,
    private readonly maxLength: number,
  ) {}

  /** Whether a bracket was left open. */
  get isOpen(): boolean {
    return this.depth > 0;
  }

  /**
   * The value's length, or undefined if that takes more text.
   * @param start Where the value starts. Below 0 once the start of one that is too long is dropped.
   */
  find(text: string, start: number, isComplete: boolean): number | undefined {
    const stop = isComplete ? text.length : text.length - LOOKAHEAD;
    let at = start + this.length;
    if (this.length === 0 && at < stop && text[at] === '"' && hasMoreMembers(text, at))
      this.depth = this.objects = 1;
    for (; at < stop; at++) {
      let code = text.charCodeAt(at);
      if (this.inString) {
        while (code > QUOTE && code !== BACKSLASH && at + 1 < stop) code = text.charCodeAt(++at);
        if (code === QUOTE) this.inString = false;
        else if (code === BACKSLASH && text.charCodeAt(at + 1) >= SPACE) at++;
        if (code !== LF && code !== CR) continue;
        [this.inString, this.isBroken] = [false, true];
      }
      if (code === LF || code === CR) {
        if (this.depth === 0) return at - start;
        this.indent = 0;
      } else if (code === SPACE || code === TAB) {
        if (this.indent >= 0) this.indent++;
      } else {
        if (this.indent >= 0) this.startLine(code, at - start);
        if (this.fallback !== undefined && (this.isBroken || at - start > this.maxLength))
          return this.giveUp();
        if (code === QUOTE) this.inString = true;
        else if (code === OPEN_OBJECT || code === OPEN_ARRAY) this.open(code);
        else if (this.depth === 0) {
          if (code === COMMA || code === CLOSE_ARRAY) return at - start;
        } else if (code === CLOSE_OBJECT || code === CLOSE_ARRAY) {
          if (this.depth === 1 && hasMoreMembers(text, at + 1, this.isFurtherIn))
            this.isBroken = true;
          else if (--this.depth === 0) return this.closedAt(text, start, at + 1);
          else this.objects >>>= 1;
        }
        this.last = code;
      }
    }
    this.length = at - start;
    if (this.fallback !== undefined && (isComplete || this.length > this.maxLength))
      return this.giveUp();
    return isComplete ? this.length : undefined;
  }

  private startLine(code: number, offset: number): void {
    this.isFurtherIn = this.indent > this.column;
    if (!this.isFurtherIn && offset <= this.maxLength) {
      if (code === QUOTE && this.fallback === undefined) this.isFlat = true;
      else if (!this.isFlat && (code === OPEN_OBJECT || code === CLOSE_ARRAY))
        this.fallback ??= offset - this.indent;
    }
    this.indent = -1;
  }

  private open(code: number): void {
    if (this.objects & 1 && this.last !== COLON) this.isBroken = true;
    this.objects = (this.objects << 1) | Number(code === OPEN_OBJECT);
    this.depth++;
  }

  private closedAt(text: string, start: number, end: number): number {
    const isValid =
      this.fallback === undefined ||
      (end - start <= this.maxLength && !(parseTree(text.slice(start, end)) instanceof JsonFault));
    return isValid ? end - start : this.fallback!;
  }

  private giveUp(): number {
    this.depth = 0;
    return this.fallback!;
  }
}
