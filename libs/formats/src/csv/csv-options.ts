import { encodingNamed, quote, UsageError } from '@headrace/base';

/** The flags that come with a pipeline parameter of type `csv`. */
export interface CsvParameters {
  delimiter?: string;
  encoding?: string;
  quoteEscape?: 'double' | 'backslash';
  quotedLineBreaks?: 'yes' | 'no';
  noHeader?: boolean;
  // On when true. A pipeline may have declared a parameter of either name itself, with any type.
  noQuotes?: boolean | string | number;
  allowJaggedRows?: boolean | string | number;
  /** With a marker for NULL, a row of empty strings is data. */
  nullMarker?: string;
}

/** A column to find in the files. */
export interface WantedColumn {
  name: string;
  /** Whether a file without it is refused. */
  required: boolean;
  /** What its schema file says that it was called. */
  was?: readonly { name?: string }[];
}

export interface CsvOptions extends CsvParameters {
  columns: WantedColumn[];
  noQuotes?: boolean;
  allowJaggedRows?: boolean;
}

export const USUAL_DELIMITERS = new Map([
  [';', 'semicolon'],
  [',', 'comma'],
  ['\t', 'tab'],
  ['|', 'pipe'],
]);

function readDelimiter(written: string): string {
  const named = [...USUAL_DELIMITERS].find(([, name]) => name === written.toLowerCase())?.[0];
  const delimiter = named ?? (written === '\\t' ? '\t' : written);
  if (/^[^"\r\n]$/.test(delimiter)) return delimiter;
  throw new UsageError(
    `--delimiter is ${quote(written)}, but must be "tab" or one character other than a quote or a line break.`,
  );
}

export function readEncoding(written: string): string {
  const encoding = encodingNamed(written);
  if (encoding) return encoding;
  throw new UsageError(
    `--encoding is ${quote(written)}, but must be a known encoding, such as utf-8, utf-16, windows-1252, windows-1251, macintosh or shift_jis.`,
  );
}

export function csvOptions(parameters: CsvParameters, columns: WantedColumn[]): CsvOptions {
  const { delimiter, encoding, quoteEscape, quotedLineBreaks, noHeader, nullMarker } = parameters;
  const noQuotes = parameters.noQuotes === true;
  if (noQuotes && (quoteEscape === 'backslash' || quotedLineBreaks === 'yes')) {
    const other =
      quotedLineBreaks === 'yes' ? '--quoted-line-breaks yes' : '--quote-escape backslash';
    throw new UsageError(
      `--no-quotes says that no field is quoted, so ${other} cannot apply. Keep one.`,
    );
  }
  return {
    columns,
    delimiter: delimiter === undefined ? undefined : readDelimiter(delimiter),
    encoding: encoding === undefined ? undefined : readEncoding(encoding),
    quoteEscape,
    quotedLineBreaks,
    noHeader,
    noQuotes,
    allowJaggedRows: parameters.allowJaggedRows === true,
    nullMarker,
  };
}
