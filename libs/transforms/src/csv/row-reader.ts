import { count, quote, UserError } from '@headrace/base';
import { looseName } from './column-names';
import type { TextFile } from './file-text';
import type { CsvRecord, RecordFault } from './grammar';
import type { Layout } from './layout';
import { Rejected } from './rejected';
import { isBlank, isBlankField, SEPARATOR_LINE } from './sample';

/** A row's values in the order of the wanted columns; undefined where the file lacks a column. */
export type Cells = readonly (string | undefined)[];

const FAULTS: Record<RecordFault, Rejected> = {
  'unclosed-quote': new Rejected(
    'unclosed quote',
    'A quote opens a field and never closes. Close it, or remove it.',
  ),
  'stray-quote': new Rejected(
    'misplaced quote',
    'A quoted field has text after its closing quote. Close the quote at the end of the field, and double each quote inside it.',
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

/** A quick test that rules out nearly every data row: does the first cell start like a column name? */
function headerPrefilter(header: readonly string[]): RegExp {
  const escape = (character: string): string => `\\u{${character.codePointAt(0)!.toString(16)}}`;
  const starts = header.map((name) =>
    name ? [...name].slice(0, 3).map(escape).join('[\\s_-]*') : '$',
  );
  return new RegExp(`^[\\s_-]*(?:${[...new Set(starts)].join('|')})`, 'iu');
}

/** Turns the records of one file into cells, rejections, or nothing where they hold no data. */
export class RowReader {
  private readonly namedWidth: number;
  private readonly isInOrder: boolean;
  private readonly titles: Set<string>;
  private readonly mightBeHeader: RegExp;

  constructor(
    private readonly file: TextFile,
    private readonly layout: Layout,
  ) {
    this.namedWidth = layout.header.findLastIndex(Boolean) + 1;
    this.isInOrder = layout.columns.every((place, index) => place === index);
    this.titles = new Set(layout.titles);
    this.mightBeHeader = headerPrefilter(layout.header);
  }

  /** @param isWellFormed True when the record is already known to have decoded. */
  read(record: CsvRecord, isWellFormed: boolean): Cells | Rejected | undefined {
    const { fields, fault, text } = record;
    if (this.titles.size > 0 && this.titles.has(text)) return undefined;
    if (fault) return FAULTS[fault];
    if (isBlank(record) || this.isRepeatedHeader(record)) return undefined;
    if (!isWellFormed && !text.isWellFormed()) {
      return new Rejected(
        'undecodable bytes',
        `The row has bytes that are not valid ${this.file.encoding}; they are shown as \\xNN. Mend them, or name another encoding with --encoding.`,
      );
    }
    if (!this.fits(fields)) return SEPARATOR_LINE.test(text) ? undefined : this.wrongWidth(fields);
    return this.isInOrder ? fields : this.layout.columns.map((place) => fields[place]);
  }

  private fits(fields: string[]): boolean {
    const { header, grammar } = this.layout;
    const { length } = fields;
    if (length === grammar.width && length <= header.length) return true;
    if (length < this.namedWidth || length > Math.max(grammar.width, header.length)) return false;
    // Only a separator too many or too few at the very end is harmless.
    return fields
      .slice(length === grammar.width ? header.length : this.namedWidth)
      .every(isBlankField);
  }

  private wrongWidth({ length }: string[]): Rejected {
    const { delimiter, width } = this.layout.grammar;
    const expected = Math.min(width, this.layout.header.length);
    const found = `Expected ${count(expected, 'field')} separated by ${quote(delimiter)}, but found ${length}.`;
    return length < expected
      ? new Rejected('too few fields', found)
      : new Rejected(
          'too many fields',
          `${found} Put quotes around a value that holds the separator.`,
        );
  }

  private isRepeatedHeader({ fields, line }: CsvRecord): boolean {
    if (fields.length < this.namedWidth || !this.mightBeHeader.test(fields[0]!)) return false;
    const { header } = this.layout;
    if (!header.includes(looseName(fields[0]!))) return false;
    const names = fields.map(looseName);
    if (names.every((name, index) => name === (header[index] ?? ''))) return true;
    if (!header.every((name) => !name || names.includes(name))) return false;
    throw new UserError(
      `${this.file.name}, line ${line}: the header comes again with other columns or in another order, ` +
        'so the rows below it would be misread. Keep the exports as separate files, and use a glob.',
    );
  }
}
