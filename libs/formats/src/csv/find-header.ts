import { didYouMean, listOf, quote, UserError } from '@headrace/base';
import { nulBytes } from '../files/detect-text';
import { matchColumns, nameFilter } from './column-names';
import type { WantedColumn } from './csv-options';
import { plainName } from './inferred-names';
import { refuseOldNames } from './old-names';
import { type Sample, SAMPLE_ROWS } from './sample';

export interface Header {
  sample: Sample;
  /** The header's place among the sample's rows. */
  row: number;
  /** For each wanted column its place in a row, or -1 when the file lacks it. */
  columns: number[];
}

interface Candidate extends Omit<Header, 'columns'> {
  cells: string[];
  line: number;
  /** How many of the wanted columns the row names. */
  score: number;
}

/** The rows that name a wanted column, up to the first that names them all. */
function candidatesIn(sample: Sample, wanted: readonly WantedColumn[]): Candidate[] {
  const candidates: Candidate[] = [];
  const mightBeName = nameFilter(wanted);
  for (const [row, { fields, line }] of sample.rows.entries()) {
    if (!fields.some(mightBeName)) continue;
    const matches = matchColumns(fields, wanted);
    // A cell that is known only by its place, such as an empty one, is no sign of a header.
    const isNamed = ([at]: number[], index: number): boolean =>
      at !== undefined && (plainName(fields[at]!) !== '' || !plainName(wanted[index]!.name));
    const score = matches.filter(isNamed).length;
    if (score > 0) candidates.push({ sample, row, cells: fields, line, score });
    if (score === wanted.length && fields.length > 1) break;
  }
  return candidates;
}

const hasRowLikeIt = ({ sample, row, cells }: Candidate): boolean =>
  cells.length > 1 && sample.rows[row + 1]?.fields.length === cells.length;

/** Best first: the earliest row that names the most columns. */
function ranked(candidates: Candidate[]): Candidate[] {
  const sorted = candidates.sort(
    (a, b) =>
      b.score - a.score ||
      a.line - b.line ||
      Number(hasRowLikeIt(b)) - Number(hasRowLikeIt(a)) ||
      b.cells.length - a.cells.length,
  );
  if (sorted[0]?.cells.length !== 1) return sorted;
  // A title of one word can be a column's name. A wider row with rows like it below is the header.
  const wider = sorted.find(hasRowLikeIt);
  return wider ? [wider] : sorted;
}

export const joinedExports = (file: string, line: number): UserError =>
  new UserError(
    `${file}, line ${line}: the header comes again with other columns or in another order, ` +
      'so some rows would be misread. Keep the exports as separate files, and use a glob.',
  );

function noHeader(file: string, samples: Sample[], wanted: readonly WantedColumn[]): UserError {
  const first = samples[0]?.rows[0];
  if (!first) return new UserError(`${file} is empty: it has only blank lines, and no header.`);
  if (first.text.includes('\0')) return new UserError(nulBytes(`${file}, line ${first.line},`));
  return new UserError(
    `${file} has no header: none of its first ${SAMPLE_ROWS} rows names the columns ` +
      `${listOf(wanted.map(({ name }) => name))}. Line ${first.line} is ${quote(first.text)}. ` +
      'Pass --no-header if the file starts with data, or --delimiter if its separator is not one of ; , | and tab.' +
      (first.fault ? ' Pass --no-quotes if its quotes are plain characters.' : ''),
  );
}

export function findHeader(
  file: string,
  samples: Sample[],
  wanted: readonly WantedColumn[],
): Header {
  const candidates = ranked(samples.flatMap((sample) => candidatesIn(sample, wanted)));
  const [best, rival] = candidates;
  if (!best) {
    const first = samples[0]?.rows[0];
    if (first) refuseOldNames(`${file}, line ${first.line}`, wanted, first.fields);
    throw noHeader(file, samples, wanted);
  }

  const { sample, row, cells, line } = best;
  const where = `${file}, line ${line}`;
  const isTied = rival?.score === best.score && rival.line === line && rival.cells.length > 1;
  if (isTied && hasRowLikeIt(rival) === hasRowLikeIt(best)) {
    const [a, b] = [best, rival].map((each) => quote(each.sample.grammar.delimiter));
    throw new UserError(`${where}: the separator could be ${a} or ${b}. Choose with --delimiter.`);
  }

  const isEarlierHeader = (other: Candidate): boolean =>
    other.sample === sample &&
    other.row < row - 1 &&
    other.score > 1 &&
    other.score * 2 > other.cells.length;
  if (candidates.some(isEarlierHeader)) throw joinedExports(file, line);

  const matches = matchColumns(cells, wanted);
  const repeated = wanted.find((_, index) => matches[index]!.length > 1);
  if (repeated) {
    throw new UserError(
      `${where}: the header names ${repeated.name} more than once. Rename all but one.`,
    );
  }
  const columns = matches.map(([index]) => index ?? -1);
  const unused = cells.filter((_, index) => !columns.includes(index));
  refuseOldNames(
    where,
    wanted.filter((_, index) => columns[index]! < 0),
    unused,
  );
  const missing = wanted.filter(({ required }, index) => required && columns[index]! < 0);
  if (missing.length) {
    const hint = unused.some((cell) => didYouMean(cell, [missing[0]!.name]))
      ? 'Mend the spelling.'
      : 'Add it, or rename a column.';
    throw new UserError(
      `${where}: the header is missing the column ${listOf(missing.map(({ name }) => name))}. ` +
        `It has ${listOf(cells.map(quote))}. ${hint}`,
    );
  }
  return { sample, row, columns };
}
