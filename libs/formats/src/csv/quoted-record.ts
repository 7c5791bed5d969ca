import { LINE_BREAK } from '@headrace/base';
import { type Grammar, looksLikeRow, type RecordFault } from './grammar';

export interface Parsed {
  /** Where the record's line end stands, or the end of the text. */
  end: number;
  fields: string[];
  fault?: RecordFault;
  isSuspect?: boolean;
  quotedEmpty?: true[];
}

/** How many fields too many a row may have, and still keep its lines together. */
const MOST_SURPLUS = 20;

const isLineEnd = (character: string | undefined): boolean =>
  character === '\n' || character === '\r' || character === undefined;

function lineEndFrom(text: string, from: number): number {
  let end = from;
  while (!isLineEnd(text[end])) end++;
  return end;
}

function afterPadding(text: string, from: number, { delimiter }: Grammar): number {
  let at = from;
  while ((text[at] === ' ' || text[at] === '\t') && text[at] !== delimiter) at++;
  return at;
}

function closingQuote(text: string, open: number, { backslashEscapes }: Grammar): number {
  for (let at = text.indexOf('"', open + 1); at >= 0; at = text.indexOf('"', at + 1)) {
    let backslashes = 0;
    while (backslashEscapes && text[at - 1 - backslashes] === '\\') backslashes++;
    if (backslashes % 2 === 1) continue;
    if (text[at + 1] !== '"') return at;
    at++;
  }
  return -1;
}

function unescaped(content: string, { backslashEscapes }: Grammar): string {
  if (backslashEscapes) return content.replace(/\\["\\]|""/g, (pair) => pair[1]!);
  return content.includes('"') ? content.replaceAll('""', '"') : content;
}

/** What is wrong with a field whose quotes end before it does. Nothing, as in `"A" Street`. */
function earlyCloseFault(
  content: string,
  { delimiter, backslashEscapes }: Grammar,
): RecordFault | undefined {
  if (LINE_BREAK.test(content)) return 'unclosed-quote';
  if (!backslashEscapes && /\\"*$/.test(content.slice(-8))) return 'backslash-quote';
  return delimiter && content.includes(delimiter) ? 'stray-quote' : undefined;
}

function parseFields(text: string, isComplete: boolean, grammar: Grammar): Parsed | undefined {
  const fields: string[] = [];
  let quotedEmpty: true[] | undefined;
  const endsField = (at: number): boolean => text[at] === grammar.delimiter || isLineEnd(text[at]);

  for (let start = 0; ;) {
    const open = afterPadding(text, start, grammar);
    let end = start;
    let value: string | undefined;
    if (text[open] === '"' && !grammar.noQuotes) {
      const close = closingQuote(text, open, grammar);
      // A quote that is the last character so far may be the first of two.
      if (close < 0 || (close === text.length - 1 && !isComplete)) {
        return isComplete
          ? { end: lineEndFrom(text, open), fields, fault: 'unclosed-quote' }
          : undefined;
      }
      const content = text.slice(open + 1, close);
      // Far past the last column nothing may span lines, or one bad line could have the whole file reread.
      if (fields.length >= (grammar.width || Infinity) + MOST_SURPLUS && LINE_BREAK.test(content)) {
        return { end: lineEndFrom(text, open), fields, fault: 'unclosed-quote' };
      }
      end = afterPadding(text, close + 1, grammar);
      if (endsField(end)) value = unescaped(content, grammar);
      else {
        const fault = earlyCloseFault(content, grammar);
        if (fault) return { end: lineEndFrom(text, open), fields, fault };
      }
    }
    while (!endsField(end)) end++;
    if (value === '') (quotedEmpty ??= [])[fields.length] = true;
    fields.push(value ?? text.slice(start, end));
    if (isLineEnd(text[end])) return { end, fields, quotedEmpty };
    start = end + 1;
  }
}

/** From this many lines that look like rows, a field is far more likely a runaway quote than a text. */
const SURELY_SWALLOWED = 20;

/** Judges a record of several lines, which may be a runaway quote that a later one happened to close. */
function judgeLines(parsed: Parsed, lines: string[], grammar: Grammar): Parsed {
  if (grammar.quotedLineBreaks && !parsed.fault) return parsed;
  const unclosed: Parsed = { end: lines[0]!.length, fields: [], fault: 'unclosed-quote' };
  const filled = lines.filter(Boolean);
  const rows = filled.filter((line) => looksLikeRow(line, grammar)).length;
  const startsAsRow = looksLikeRow(lines[0]!, grammar);
  const isMostlyRows = rows * 2 > filled.length;
  if (parsed.fault || parsed.fields.length !== grammar.width) {
    const hasRowInside = filled.slice(1, -1).some((line) => looksLikeRow(line, grammar));
    return startsAsRow || hasRowInside ? unclosed : parsed;
  }
  if (grammar.width < 2 || !startsAsRow || !isMostlyRows) return parsed;
  return rows >= SURELY_SWALLOWED ? unclosed : { ...parsed, isSuspect: true };
}

/**
 * Parses the record that `text` starts with. Undefined when it runs past the end of `text`.
 * @param isComplete Whether `text` reaches the end of the file.
 */
export function parseQuotedRecord(
  text: string,
  isComplete: boolean,
  grammar: Grammar,
): Parsed | undefined {
  if (grammar.quotedLineBreaks === false) {
    const line = text.slice(0, lineEndFrom(text, 0));
    return line.length < text.length || isComplete ? parseFields(line, true, grammar) : undefined;
  }
  const parsed = parseFields(text, isComplete, grammar);
  if (!parsed || (parsed.end === text.length && !isComplete)) return undefined;
  const record = text.slice(0, parsed.end);
  const isOneLine = !record.includes('\n') && !record.includes('\r');
  return isOneLine ? parsed : judgeLines(parsed, record.split(LINE_BREAK), grammar);
}
