import { quote } from '@headrace/base';
import type { Notice } from '../batches/notices';
import type { Rejected } from '../batches/rejected';
import type { TextFile } from '../files/file-text';
import type { CsvRecord } from './grammar';
import { inferredNames } from './inferred-names';
import type { Layout } from './layout';
import { RepeatedHeader } from './repeated-header';
import { FAULTS, undecodable, wrongWidth } from './row-faults';
import { isBlank, isBlankField, SEPARATOR_LINE } from './sample';

/** A row's values in the order of the wanted columns; undefined where the file or the row lacks one. */
export type Cells = readonly (string | undefined)[];

/** For each wanted column, whether its cell was written as `""`, or lies past the end of a short row. */
export type Gaps = readonly ('quoted' | 'missing' | undefined)[];

/** Turns the records of one file into cells, rejections, or nothing where they hold no data. */
export class RowReader {
  /** The first of each kind, until the caller takes them. */
  readonly notices: Notice[] = [];
  private readonly noticed = new Set<string>();
  private readonly isInOrder: boolean;
  private readonly header: RepeatedHeader;
  /** The ignored columns without a name that have been empty so far. */
  private unnamed: number[];

  constructor(
    private readonly file: TextFile,
    private readonly layout: Layout,
  ) {
    const { header, columns, filledWidth } = layout;
    this.isInOrder = columns.every((place, index) => place === index);
    this.header = new RepeatedHeader(file.name, layout);
    this.unnamed = [...header.keys()].filter(
      (place) => place < filledWidth && isBlankField(header[place]!) && !columns.includes(place),
    );
  }

  /** @param isClean True when the record is already known to have decoded, and to have no NUL. */
  read(record: CsvRecord, isClean: boolean): Cells | Rejected | undefined {
    const { fields, fault, text, line } = record;
    if (fault) return FAULTS[fault];
    if (isBlank(record)) {
      if (!this.layout.keepsQuotedBlanks || !text.includes('"')) return undefined;
    } else if (this.header.check(record)) {
      return this.notice('header', line, 'the row repeats the header. Such rows were skipped.');
    }
    if (!isClean && !text.isWellFormed()) return undecodable(this.file.encoding);
    if (fields.length !== this.layout.filledWidth) {
      if (SEPARATOR_LINE.test(text)) return undefined;
      if (!this.fits(fields)) return wrongWidth(fields.length, text, this.layout);
    }
    if (!isClean && text.includes('\0'))
      this.notice('NUL', line, 'the row has NUL bytes (0x00). In a column of text they are kept.');
    if (this.unnamed.length > 0) this.noticeUnnamed(record);
    const cells = this.layout.isPadded ? withoutPadding(record) : fields;
    return this.isInOrder ? cells : this.layout.columns.map((place) => cells[place]);
  }

  /** Undefined for an ordinary row. */
  gapsIn({ fields, quotedEmpty }: CsvRecord): Gaps | undefined {
    if (!quotedEmpty && fields.length >= this.layout.filledWidth) return undefined;
    return this.layout.columns.map((place) =>
      place >= fields.length ? 'missing' : quotedEmpty?.[place] && 'quoted',
    );
  }

  /** Unless rows may be jagged, only a separator too many or too few at the very end is harmless. */
  private fits(fields: string[]): boolean {
    const { header, grammar, filledWidth, leastWidth } = this.layout;
    if (fields.length < leastWidth || fields.length > Math.max(grammar.width, header.length))
      return false;
    return fields.slice(filledWidth).every(isBlankField);
  }

  private noticeUnnamed({ fields, line }: CsvRecord): void {
    for (const place of this.unnamed) {
      if (isBlankField(fields[place] ?? '')) continue;
      this.unnamed = this.unnamed.filter((other) => other !== place);
      const { name } = inferredNames(this.layout.header)[place]!;
      this.notice(
        name,
        line,
        `column ${place + 1} has no name in the header, so its values were ignored, such as ${quote(fields[place])}. ` +
          `To keep them, name it there, or call it ${name} in the table.`,
      );
    }
  }

  private notice(kind: string, line: number, message: string): undefined {
    if (!this.noticed.has(kind)) this.notices.push({ kind, file: this.file.name, line, message });
    this.noticed.add(kind);
  }
}

/** Takes off the space after each separator, except from a field that had it inside its quotes. */
function withoutPadding({ fields, text }: CsvRecord): string[] {
  return fields.map((field, index) =>
    index > 0 && field[0] === ' ' && !text.includes(`"${field}"`) ? field.slice(1) : field,
  );
}
