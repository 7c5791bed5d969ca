import { JsonFault, type JsonNode } from '../cells/json-tree';
import { readText } from '../csv/file-text';
import { type Batch, BATCH_ROWS, errorFor, type ReadOptions } from '../csv/read-split';
import { feed, RecordScanner } from '../csv/record-scanner';
import { Rejected } from '../csv/rejected';
import { undecodable } from '../csv/row-faults';
import { isBlankField } from '../csv/sample';
import { invalidJson, notAnObject, tooLong } from './json-faults';
import { LearningParser } from './learning-parser';
import { type JsonSplit, lineGrammar } from './plan-json';
import { LOOKAHEAD } from './value-end';
import { type JsonRecord, ValueScanner } from './value-scanner';

export interface ObjectReader<Row> {
  convert(object: JsonNode, record: JsonRecord): Row | Rejected;
  /** The columns that the object last converted has no key for. Only a merge asks. */
  lacks?(): readonly string[];
}

/** Reads a split. Every record comes out as a row or as an error. */
export async function* readJson<Row>(
  split: JsonSplit,
  reader: ObjectReader<Row>,
  { onRead, keepsSources }: ReadOptions = {},
): AsyncGenerator<Batch<Row>> {
  const { file, isLines, start, state, maxRecordBytes } = split;
  const scanner = isLines
    ? new RecordScanner(lineGrammar(split), state.line)
    : new ValueScanner(file.name, state, maxRecordBytes);
  const parser = new LearningParser();
  let left = split.records ?? Infinity;

  function read(record: JsonRecord): Row | Rejected | undefined {
    const { text, fault } = record;
    if (fault) return tooLong(text);
    if (!scanner.isClean && !text.isWellFormed()) return undecodable(file.encoding);
    if (text[0] !== '{' && isBlankField(text)) return undefined;
    const tree = parser.parse(text);
    if (tree instanceof JsonFault) return invalidJson(record, tree);
    return tree.keys ? reader.convert(tree, record) : notAnObject(tree);
  }

  function nextBatch(): Batch<Row> | undefined {
    const batch: Batch<Row> = { records: [], errors: [], sources: keepsSources ? [] : undefined };
    for (; left > 0 && batch.records.length + batch.errors.length < BATCH_ROWS; left--) {
      const record = scanner.next(false);
      if (!record) break;
      const row = read(record);
      if (row instanceof Rejected) batch.errors.push(errorFor(file, record, row));
      else if (row !== undefined) {
        const { line, text } = record;
        batch.records.push(row);
        batch.sources?.push({ file: file.name, line, text, lacks: reader.lacks?.() });
      }
    }
    return batch.records.length + batch.errors.length > 0 ? batch : undefined;
  }

  // To end a broken value, the scanner has to see as far ahead as the planner did.
  const ahead = isLines ? 0 : 4 * (maxRecordBytes + 2 * LOOKAHEAD);
  const end = Math.min(file.size, split.end + ahead);
  if (start === end) return;
  for await (const _ of feed(scanner, readText(file, { start, end, onRead }))) {
    for (let batch; (batch = nextBatch());) yield batch;
    if (left === 0) return;
  }
}
