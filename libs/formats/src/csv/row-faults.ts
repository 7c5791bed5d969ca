import { count, quote } from '@headrace/base';
import { Rejected } from '../batches/rejected';
import type { RecordFault } from './grammar';
import type { Layout } from './layout';

const NO_QUOTES = 'Pass --no-quotes if quotes are plain characters in this file.';

export const FAULTS: Record<RecordFault, Rejected> = {
  'unclosed-quote': new Rejected(
    'unclosed quote',
    `A quote opens a field and never closes. Close it, or remove it. (Pass --quoted-line-breaks yes if the lines below do belong to the field.) ${NO_QUOTES}`,
  ),
  'stray-quote': new Rejected(
    'misplaced quote',
    `A quoted field has text after its closing quote. Close the quote at the end of the field, and double each quote inside it. ${NO_QUOTES}`,
  ),
  'backslash-quote': new Rejected(
    'quote escaped with a backslash',
    'A quote is escaped with a backslash. Pass --quote-escape backslash if the file is written that way.',
  ),
  'too-long': new Rejected(
    'record too long',
    'The record is longer than the limit of 1 MiB. Its text is cut short here.',
  ),
};

export const undecodable = (encoding: string): Rejected =>
  new Rejected(
    'undecodable bytes',
    `The row has bytes that are not valid ${encoding}; they are shown as \\xNN. Mend them, or name another encoding with --encoding.`,
  );

export function wrongWidth(length: number, text: string, layout: Layout): Rejected {
  const { grammar, filledWidth, jaggedWidth } = layout;
  const found = `Expected ${count(filledWidth, 'field')} separated by ${quote(grammar.delimiter)}, but found ${length}.`;
  if (length >= filledWidth) {
    const advice = grammar.noQuotes
      ? 'With --no-quotes, no value can hold the separator.'
      : 'Put quotes around a value that holds the separator.';
    return new Rejected('too many fields', `${found} ${advice}`);
  }
  const advice = [
    length >= jaggedWidth && 'Pass --allow-jagged-rows to read the missing last fields as NULL.',
    length < jaggedWidth && layout.allowsJaggedRows && 'A required column is among the missing.',
    !grammar.noQuotes && text.split(grammar.delimiter).length === filledWidth && NO_QUOTES,
  ];
  return new Rejected('too few fields', [found, ...advice].filter(Boolean).join(' '));
}
