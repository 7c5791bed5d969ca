import { quote } from '@headrace/base';
import { describeType, type Field } from '@headrace/catalog';
import { Rejected } from '../batches/rejected';
import type { Cells, Gaps } from '../csv/row-reader';
import { rowMaker } from '../values/row';
import { Invalid } from './invalid';
import { nestedConverter } from './nested';
import { type Convention, type ConvertText, scalarConverter } from './scalars';

export type TableRow = Record<string, unknown>;

const FAULTS_NAMED = 5;
export const MISSING = new Invalid('a value, because the column is REQUIRED');

/** What databases, R and spreadsheets export for NULL. In a column of text it could be a value, and is kept. */
const NULL_WORD = /^(null|\\N|NA|#?N\/A)$/i;

const isVisibleAscii = (code: number): boolean => code > 32 && code < 127;

/** Looking first is quicker than calling `trim`, which seldom has anything to do. */
const trimmed = (cell: string): string =>
  cell === '' ||
  (isVisibleAscii(cell.charCodeAt(0)) && isVisibleAscii(cell.charCodeAt(cell.length - 1)))
    ? cell
    : cell.trim();

/**
 * Converts a cell by its column's type and mode. An empty cell is NULL.
 * @param nullMarker Is NULL in any column. With one, an empty STRING or BYTES is a value.
 */
export function cellConverter(
  field: Field,
  convention: Convention = {},
  nullMarker = '',
): ConvertText {
  const isNested = field.type === 'RECORD' || field.mode === 'REPEATED';
  const convert = (isNested ? nestedConverter : scalarConverter)(field, convention);
  const empty = field.mode === 'REQUIRED' ? MISSING : null;
  if (field.type === 'STRING' && !isNested)
    return (cell) => (cell === nullMarker ? empty : convert(cell));

  const marker = nullMarker.trim();
  const takesEmpty = field.type === 'BYTES' && !isNested && marker !== '';
  const isNullWord = (text: string): boolean =>
    field.type !== 'BYTES' && NULL_WORD.test(text) && (field.type !== 'JSON' || text !== 'null');
  return (cell) => {
    const text = trimmed(cell);
    if (text === '') return takesEmpty ? '' : empty;
    return text === marker || (text.length < 5 && isNullWord(text)) ? empty : convert(text);
  };
}

function describeFault(field: Field, cell: string, { expected, inner }: Invalid): string {
  const text = inner?.text ?? cell;
  const column = inner?.path ? field.name + inner.path : `${field.name} (${describeType(field)})`;
  return `Column ${column} ${text.trim() ? `has ${quote(text)}` : 'is empty'}: expected ${expected}.`;
}

/** A column, its cell, and what is wrong with it. */
export type Fault = [Field, string, Invalid];

export function rejectedFor(faults: readonly Fault[]): Rejected {
  const [field, , invalid] = faults[0]!;
  const named = faults.slice(0, FAULTS_NAMED).map((fault) => describeFault(...fault));
  const more =
    faults.length > FAULTS_NAMED ? [`${faults.length - FAULTS_NAMED} more columns are wrong.`] : [];
  return new Rejected(
    `${invalid === MISSING ? 'empty' : 'invalid'} ${field.name}`,
    [...named, ...more].join(' '),
  );
}

/** A field that a short row lacks is NULL, and `""` is empty text where NULL is not allowed. */
function gapValue({ type, mode }: Field, gap: Gaps[number], converted: unknown): unknown {
  if (gap === 'missing') return mode === 'REQUIRED' ? MISSING : null;
  return gap && converted === MISSING && (type === 'STRING' || type === 'BYTES') ? '' : converted;
}

/** @param converters One for each field. */
export function rowConverter(
  fields: readonly Field[],
  converters: readonly ConvertText[],
): (cells: Cells, line?: number, gaps?: Gaps) => TableRow | Rejected {
  const makeRow = rowMaker(fields.map(({ name }) => name));
  const values: unknown[] = fields.map(() => null);
  return (cells, _, gaps) => {
    let faults: Fault[] | undefined;
    for (let index = 0; index < fields.length; index++) {
      const cell = cells[index] ?? '';
      const converted = converters[index]!(cell);
      const value = gaps ? gapValue(fields[index]!, gaps[index], converted) : converted;
      if (value instanceof Invalid) (faults ??= []).push([fields[index]!, cell, value]);
      values[index] = value;
    }
    return faults ? rejectedFor(faults) : makeRow(values);
  };
}
