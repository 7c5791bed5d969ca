import { count, quote, UserError } from '@headrace/base';
import type { Field } from '@headrace/catalog';
import { storeFor } from '@headrace/io';
import type { ErrorRow } from '../batches/rejected';
import { type CellFlags, chosenConvention } from '../cells/conventions';
import { csvOptions, type CsvParameters } from '../csv/csv-options';
import { inferredNames } from '../csv/inferred-names';
import { csvPlanner, headText, type Split } from '../csv/plan-file';
import { readSplit } from '../csv/read-split';
import { isBlankField } from '../csv/sample';
import { openText } from '../files/detect-text';
import type { TextFile } from '../files/file-text';
import { looksLikeJson } from '../json/json-form';
import type { FilePlan } from '../plan/planner';
import { withEncoding } from '../plan/survey-encoding';
import { ColumnType } from './column-type';
import { guessHeader, usedWidth } from './guess-header';
import { guessSeparator } from './guess-separator';
import { MAX_COLUMNS, type Surveyed, surveyJson } from './infer-json';

/** The flags that a load of the file would take. */
type Flags = CsvParameters & CellFlags;

type Inferred = Pick<Surveyed, 'fields' | 'dialect' | 'warnings'>;

/** Guesses the header, and plans the file as a load into a table with its names will. */
async function planByGuess(
  file: TextFile,
  head: string,
  flags: Flags,
): Promise<FilePlan<Split> & { header: string[] }> {
  const options = csvOptions(flags, []);
  const sample = guessSeparator(head, options);
  if (sample.rows.length === 0)
    throw new UserError(`${file.name} is empty: it has only blank lines.`);
  const row = options.noHeader ? undefined : guessHeader(file.name, sample);
  const header =
    row?.fields ?? Array<string>(usedWidth(sample.rows, options.allowJaggedRows)).fill('');
  const columns = inferredNames(header).map(({ name }) => ({ name, required: false }));

  const plan = await csvPlanner({ ...options, columns }).planWhole(file);
  const { layout } = plan.splits[0]!;
  if (row && header.some((cell, at) => cell !== layout.header[at] || layout.columns[at] !== at)) {
    throw new UserError(
      `${file.name}, line ${row.line}: ${quote(row.text)} looks like the header, but the file has another reading. ` +
        'Choose the separator with --delimiter, or remove the lines above the header.',
    );
  }
  const dialect = row ? `${plan.dialect}, header on line ${row.line}` : plan.dialect;
  return { ...plan, dialect, header };
}

/** Shows every value to its column, again from the top if a late one changed a type. */
async function survey(
  split: Split,
  columns: readonly ColumnType[],
  nullMarker: string | undefined,
): Promise<{ rows: number; rejected: number; firstError?: ErrorRow }> {
  let [rows, rejected, isStale] = [0, 0, false];
  let firstError: ErrorRow | undefined;
  for await (const { records, errors } of readSplit(split, (cells) => cells)) {
    for (const [at, column] of columns.entries()) {
      const cells = records.map((row) => row[at] ?? '').filter((cell) => cell !== nullMarker);
      if (column.see(cells) && rows > 0) isStale = true;
    }
    rows += records.length;
    rejected += errors.length;
    firstError ??= errors[0]?.row;
  }
  return isStale ? survey(split, columns, nullMarker) : { rows, rejected, firstError };
}

async function surveyCsv(file: TextFile, head: string, flags: Flags): Promise<Surveyed> {
  const { splits, header, dialect, warnings } = await planByGuess(file, head, flags);
  const columns = header.map(() => new ColumnType(chosenConvention(flags)));
  const counts = await survey(splits[0]!, columns, flags.nullMarker);
  const fields = inferredNames(header).flatMap(({ name }, at): Field[] => {
    const { type, isEmpty, twins } = columns[at]!;
    if (twins && type === 'NUMERIC') {
      warnings.push(
        `Column ${name} has ${quote(twins[0])} and ${quote(twins[1])}, which load as one number. If they are codes, make it a STRING.`,
      );
    }
    const isPadding = isEmpty && isBlankField(header[at]!) && !flags.noHeader;
    return isPadding ? [] : [{ name, type, mode: 'NULLABLE' }];
  });
  return { fields, dialect, warnings, ...counts };
}

/** Columns for a table that takes every value of a CSV or JSON file, and what else there is to say of it. */
export async function inferTable(path: string, flags: Flags = {}): Promise<Inferred> {
  const [stored, ...others] = await storeFor(path).match(path, process.cwd());
  const { encoding } = csvOptions(flags, []);
  const file = await withEncoding(await openText(stored!, encoding));
  const head = await headText(file);
  const { fields, dialect, warnings, rows, rejected, firstError } =
    !flags.noHeader && looksLikeJson(head)
      ? await surveyJson(file, chosenConvention(flags))
      : await surveyCsv(file, head, flags);

  if (firstError) {
    const fault = `${firstError.file}, line ${firstError.line_number}: ${firstError.error}`;
    if (rows === 0) throw new UserError(`No row could be read. ${fault}`);
    warnings.push(`${count(rejected, 'row')} could not be read, and would not load. ${fault}`);
  }
  if (others.length) warnings.push(`Of the files that match, only ${file.name} was read.`);
  if (fields.length <= MAX_COLUMNS) return { fields, dialect, warnings };
  throw new UserError(
    `${file.name} has ${count(fields.length, 'column')}, but a table may have ${count(MAX_COLUMNS, 'column')}. Split the file.`,
  );
}

/** Columns for a table that takes a CSV or JSON file. */
export async function inferFields(path: string): Promise<Field[]> {
  return (await inferTable(path)).fields;
}
