import { type Batch, Batches, type ReadOptions } from '../batches/batches';
import type { Rejected } from '../batches/rejected';
import { JsonFault, type JsonNode } from '../cells/json-tree';
import { feed, RecordScanner } from '../csv/record-scanner';
import { undecodable } from '../csv/row-faults';
import { isBlankField } from '../csv/sample';
import { readText } from '../files/file-text';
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
  const batches = new Batches<Row>(file.name, keepsSources);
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

  /** Whether it filled the batch before the text in hand, or the split, ran out. */
  function fill(): boolean {
    for (; !batches.isFull; left--) {
      const record = left > 0 && scanner.next(false);
      if (!record) return false;
      const outcome = read(record);
      if (outcome !== undefined) batches.add(record, outcome, reader.lacks?.());
    }
    return true;
  }

  // To end a broken value, the scanner has to see as far ahead as the planner did.
  const ahead = isLines ? 0 : 4 * (maxRecordBytes + 2 * LOOKAHEAD);
  const end = Math.min(file.size, split.end + ahead);
  if (start === end) return;
  for await (const _ of feed(scanner, readText(file, { start, end, onRead }))) {
    while (fill()) yield* batches.take();
    if (left === 0) break;
    if (!batches.isThin) yield* batches.take();
  }
  yield* batches.take();
}
