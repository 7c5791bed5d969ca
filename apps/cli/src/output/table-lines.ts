import { printable } from '@headrace/base';
import type { QueryValue } from '@headrace/io';
import { asText } from './query-csv';

/** Lays out a heading and its rows in columns. */
export async function tableLines(rows: readonly QueryValue[][]): Promise<string[]> {
  const { default: widthOf } = await import('string-width');
  const cells = rows.map((row) =>
    row.map((value) => (value === null ? 'NULL' : printable(asText(value)))),
  );
  const widths = cells[0]!.map((_, column) =>
    Math.max(...cells.map((row) => widthOf(row[column]!))),
  );
  const [heading, ...lines] = cells.map((row) =>
    row
      .map((cell, column) => cell + ' '.repeat(widths[column]! - widthOf(cell)))
      .join('  ')
      .trimEnd(),
  );
  return [heading!, widths.map((width) => '-'.repeat(width)).join('  '), ...lines];
}
