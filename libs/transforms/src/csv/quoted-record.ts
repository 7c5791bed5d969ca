import { LINE_BREAK } from '@headrace/base';
import { type Grammar, looksLikeRow, type RecordFault } from './grammar';

export interface Parsed {
  /** Where the record's line end stands, or the end of the text. */
  end: number;
  fields: string[];
  fault?: RecordFault;
}

const isLineEnd = (character: string | undefined): boolean =>
  character === '\n' || character === '\r' || character === undefined;

function lineEndFrom(text: string, from: number): number {
  let end = from;
  while (!isLineEnd(text[end])) end++;
  return end;
}

function afterSpaces(text: string, from: number, { delimiter }: Grammar): number {
  let at = from;
  while (text[at] === ' ' && delimiter !== ' ') at++;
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
  const endsField = (at: number): boolean => text[at] === grammar.delimiter || isLineEnd(text[at]);

  for (let start = 0; ;) {
    const open = afterSpaces(text, start, grammar);
    let end = start;
    let value: string | undefined;
    if (text[open] === '"') {
      const close = closingQuote(text, open, grammar);
      if (close < 0) {
        return isComplete
          ? { end: lineEndFrom(text, open), fields, fault: 'unclosed-quote' }
          : undefined;
      }
      const content = text.slice(open + 1, close);
      end = afterSpaces(text, close + 1, grammar);
      if (endsField(end)) value = unescaped(content, grammar);
      else {
        const fault = earlyCloseFault(content, grammar);
        if (fault) return { end: lineEndFrom(text, open), fields, fault };
      }
    }
    while (!endsField(end)) end++;
    fields.push(value ?? text.slice(start, end));
    if (isLineEnd(text[end])) return { end, fields };
    start = end + 1;
  }
}

/** Whether a record of several lines is really a runaway quote that a later one happened to close. */
function swallowedRows({ fields, fault }: Parsed, lines: string[], grammar: Grammar): boolean {
  const isRow = (line: string): boolean => looksLikeRow(line, grammar);
  if (fault || fields.length !== grammar.width) return lines.slice(0, -1).some(isRow);
  // An address over two lines can have the right number of commas on each by chance. Three cannot.
  return lines.length > 2 && grammar.width > 3 && lines.every(isRow);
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
  const parsed = parseFields(text, isComplete, grammar);
  if (!parsed || (parsed.end === text.length && !isComplete)) return undefined;
  const record = text.slice(0, parsed.end);
  if (!record.includes('\n') && !record.includes('\r')) return parsed;

  const lines = record.split(LINE_BREAK);
  return swallowedRows(parsed, lines, grammar)
    ? { end: lines[0]!.length, fields: [], fault: 'unclosed-quote' }
    : parsed;
}
