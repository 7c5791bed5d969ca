import { type Node, parseTree } from 'jsonc-parser';
import type { Field } from '@headrace/catalog';
import { exportKey, type WarehouseLocation } from '@headrace/io';
import { BATCH_ROWS } from '../batches/batches';
import { type Row, rowMaker } from '../values/row';
import { columnValue, recordValues } from './row-values';
import { type ExportSplit, splitText } from './splits';

/** Reads the row that lies from `start` up to the line feed at `end`. */
type ReadLine = (text: string, start: number, end: number) => Row;

const [QUOTE, BRACKET, BRACE, BACKSLASH] = [34, 91, 123, 92];

/** V8 copies a slice up to this length. A longer one would keep all of the text in memory. */
const MOST_COPIED = 12;

function cellAt(text: string, start: number, end: number): unknown {
  if (start === end) return null;
  const first = text.charCodeAt(start);
  if (first !== QUOTE && first !== BRACKET && first !== BRACE) return text.slice(start, end);
  if (first === QUOTE && end - start <= MOST_COPIED + 2) {
    let at = start + 1;
    while (at < end && text.charCodeAt(at) !== BACKSLASH) at++;
    if (at === end) return text.slice(start + 1, end - 1);
  }
  return JSON.parse(text.slice(start, end));
}

/** DuckDB's lines have tabs between cells, each of which is bare text, JSON, or empty for NULL. */
function cellsReader(columns: readonly Field[], table: string): ReadLine {
  const makeRow = rowMaker(columns.map(({ name }) => name));
  const converters = columns.map((column) => columnValue(column, `${table}.`, exportKey));
  const values: unknown[] = columns.map(() => null);
  return (text, start, end) => {
    for (let index = 0; index < values.length; index++) {
      const stop = index === values.length - 1 ? end : text.indexOf('\t', start);
      if (stop < 0 || stop > end) throw new Error(`A row in the export of ${table} is cut short.`);
      values[index] = converters[index]!(cellAt(text, start, stop));
      start = stop + 1;
    }
    return makeRow(values);
  };
}

function withNumbersAsText(node: Node, json: string): unknown {
  const { type, children = [], offset, length } = node;
  if (type === 'number') return json.slice(offset, offset + length);
  if (type === 'array') return children.map((item) => withNumbersAsText(item, json));
  if (type !== 'object') return node.value;
  return Object.fromEntries(
    children.map(({ children: pair }) => [pair![0]!.value, withNumbersAsText(pair![1]!, json)]),
  );
}

/** BigQuery's lines are JSON objects, which leave NULL out. */
function objectReader(columns: readonly Field[], table: string): ReadLine {
  const toRow = recordValues(columns, `${table}.`, exportKey);
  let needsDigits = false;
  return (text, start, end) => {
    const json = text.slice(start, end);
    const record = JSON.parse(json) as Row;
    try {
      if (!needsDigits) return toRow(record);
    } catch {
      // Google promises quotes only around integers. A bare decimal has its digits only in the text.
      needsDigits = true;
    }
    return toRow(withNumbersAsText(parseTree(json)!, json) as Row);
  };
}

/** Reads a split of what `Warehouse.export` wrote for these columns. */
export async function* readExport(
  split: ExportSplit,
  columns: readonly Field[],
  table: string,
  kind: WarehouseLocation['kind'],
): AsyncGenerator<Row[]> {
  const readLine = (kind === 'duckdb' ? cellsReader : objectReader)(columns, table);
  for await (const text of splitText(split)) {
    let start = 0;
    const nextBatch = (): Row[] => {
      const rows: Row[] = [];
      while (start < text.length && rows.length < BATCH_ROWS) {
        const end = text.indexOf('\n', start);
        rows.push(readLine(text, start, end));
        start = end + 1;
      }
      return rows;
    };
    while (start < text.length) yield nextBatch();
  }
}
