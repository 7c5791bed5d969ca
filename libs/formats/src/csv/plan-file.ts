import { count, decoderFor, listOf, quote } from '@headrace/base';
import { openText } from '../files/detect-text';
import { readHead, type TextFile } from '../files/file-text';
import { refuseJson } from '../json/json-form';
import { type FilePlan, type Planner } from '../plan/planner';
import { type CsvOptions, USUAL_DELIMITERS } from './csv-options';
import { lineScan } from './cuts';
import { type CsvRecord, MAX_RECORD_BYTES } from './grammar';
import { type Detected, detectLayout, type Layout } from './layout';

/** A run of whole records that one worker reads. */
export interface Split {
  file: TextFile;
  layout: Layout;
  /** The byte at which to start decoding, and the characters to pass over from there. */
  start: number;
  skip: number;
  firstLine: number;
  /** Where the next split starts. */
  end: number;
  endLine: number;
  strays: CsvRecord[];
}

function describeDialect(
  { encoding, gzip }: TextFile,
  { layout, titleRows }: Detected,
  options: CsvOptions,
): string {
  const { delimiter } = layout.grammar;

  return [
    gzip && 'gzip',
    encoding,
    delimiter ? `${USUAL_DELIMITERS.get(delimiter) ?? quote(delimiter)}-separated` : 'one column',
    options.noHeader && 'no header',
    titleRows > 0 && `${count(titleRows, 'title row')} skipped`,
  ]
    .filter(Boolean)
    .join(', ');
}

function warningsFor({ layout, ignoredColumns }: Detected, options: CsvOptions): string[] {
  const absent = options.columns.filter((_, index) => layout.columns[index]! < 0);
  return [
    ignoredColumns.length > 0 &&
      `Extra columns were ignored: ${listOf(ignoredColumns.map(quote))}.`,
    absent.length > 0 &&
      `Optional columns are not in the input: ${listOf(absent.map(({ name }) => name))}.`,
  ].filter((warning) => warning !== false);
}

/** The text in which the header is looked for. */
export async function headText(file: TextFile): Promise<string> {
  const decoder = decoderFor(file.encoding);
  const bytes = await readHead(file, MAX_RECORD_BYTES);
  return decoder.write(bytes) + (bytes.length < MAX_RECORD_BYTES ? decoder.end() : '');
}

export function encodingWarnings({ name, guess }: TextFile): string[] {
  const advice =
    'If that is right, pass --encoding windows-1252. If not, name another, such as windows-1250 or macintosh.';
  return guess ? [`${name} ${guess} ${advice}`] : [];
}

async function planWhole(file: TextFile, options: CsvOptions): Promise<FilePlan<Split>> {
  const decoder = decoderFor(file.encoding);
  const head = await headText(file);
  // Without a header, lines of JSON can be meant as the cells of one column.
  if (!options.noHeader || (options.columns.length > 1 && !options.delimiter))
    refuseJson(file.name, head);
  const detected = detectLayout(file.name, head, options);

  const { layout, strays, start } = detected;
  const headerBytes = file.gzip ? undefined : decoder.byteLength?.(head.slice(0, start.skip));
  const whole: Split = {
    file,
    layout,
    start: headerBytes ?? 0,
    skip: headerBytes === undefined ? start.skip : 0,
    firstLine: start.line,
    end: file.size,
    endLine: Infinity,
    strays,
  };
  return {
    splits: [whole],
    dialect: describeDialect(file, detected, options),
    warnings: [...encodingWarnings(file), ...warningsFor(detected, options)],
  };
}

export const csvPlanner = (options: CsvOptions): Planner<Split> => ({
  open: (stored) => openText(stored, options.encoding),
  planWhole: (file) => planWhole(file, options),
  topOf: ({ start, firstLine }) => ({ start, line: firstLine }),
  scanOf: ({ file, layout }) => lineScan(file, layout.grammar),
  split: (whole, { start, line }, next) => ({
    ...whole,
    start,
    firstLine: line,
    end: next?.exit.start ?? whole.end,
    endLine: next?.exit.line ?? Infinity,
    strays: start === whole.start ? whole.strays : [],
  }),
});
