import { count, UsageError } from '@headrace/base';
import type { QueryPage, QueryValue } from '@headrace/io';
import { asText, csv } from './query-csv';
import { tableLines } from './table-lines';

type Pages = AsyncIterable<QueryPage> | Iterable<QueryPage>;

/** A table is laid out in memory, and nobody reads more than this on a screen. */
export const TABLE_ROWS = 1000;

async function* json(pages: Pages): AsyncGenerator<string> {
  let separator = '[\n';
  for await (const { columns, rows } of pages) {
    if (rows.length === 0) continue;
    const objects = rows.map((row) =>
      JSON.stringify(Object.fromEntries(columns.map((column, index) => [column, row[index]]))),
    );
    yield separator + objects.join(',\n');
    separator = ',\n';
  }
  yield separator === ',\n' ? '\n]\n' : '[]\n';
}

/** One column's values as they are, one to a line: for getting rejected lines back into a file. */
async function* raw(pages: Pages): AsyncGenerator<string> {
  for await (const { columns, rows } of pages) {
    if (columns.length > 1)
      throw new UsageError(`--format raw takes one column, but the query has ${columns.length}.`);
    yield rows.map(([value = null]) => `${value === null ? '' : asText(value)}\n`).join('');
  }
}

async function* table(pages: Pages): AsyncGenerator<string> {
  const shown: QueryValue[][] = [];
  let total = 0;
  for await (const { columns, rows, totalRows } of pages) {
    if (shown.length === 0) shown.push(columns);
    shown.push(...rows.slice(0, Math.max(0, TABLE_ROWS - total)));
    total += rows.length;
    if (total >= TABLE_ROWS && totalRows !== undefined) {
      total = totalRows;
      break;
    }
  }

  const cut =
    total > TABLE_ROWS
      ? `, of which the first ${TABLE_ROWS} are shown; --format csv gives all`
      : '';
  yield `${(await tableLines(shown)).join('\n')}\n(${count(total, 'row')}${cut})\n`;
}

export const QUERY_FORMATS = { table, csv, json, raw };
