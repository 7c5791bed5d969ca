import { type Batch, Batches, type ReadOptions } from '../batches/batches';
import { Rejected } from '../batches/rejected';
import { readText } from '../files/file-text';
import type { Split } from './plan-file';
import { feed, RecordScanner } from './record-scanner';
import { type Cells, type Gaps, RowReader } from './row-reader';
import { SplitRecords } from './split-records';

export type Convert<Row> = (cells: Cells, line: number, gaps?: Gaps) => Row | Rejected;

const ABOVE_HEADER = new Rejected(
  'above the header',
  'The row looks like data, but stands above the header. Move it below.',
);

/** Reads a split. Every row that holds data comes out as a record or as an error. */
export async function* readSplit<Row>(
  split: Split,
  convert: Convert<Row>,
  { onRead, keepsSources }: ReadOptions = {},
): AsyncGenerator<Batch<Row>> {
  const { file, layout, start, skip } = split;
  const scanner = new RecordScanner(layout.grammar, split.firstLine);
  const records = new SplitRecords(scanner, split);
  const reader = new RowReader(file, layout);
  const batches = new Batches<Row>(file.name, keepsSources);
  const take = (): Batch<Row>[] => batches.take(reader.notices.splice(0));

  /** Whether it filled the batch before the text in hand ran out. */
  function fill(): boolean {
    while (!batches.isFull) {
      const record = records.next();
      if (!record) return false;
      // A record that was held back may stem from earlier text than the scanner has in hand.
      const cells = reader.read(record, scanner.isClean && record.line + 1 === scanner.line);
      if (cells instanceof Rejected) batches.add(record, cells);
      else if (cells) batches.add(record, convert(cells, record.line, reader.gapsIn(record)));
    }
    return true;
  }

  for (const { line, text } of split.strays) batches.add({ line, text }, ABOVE_HEADER);
  // The scanner looks one record ahead, and has to see there what the planner saw.
  const end = Math.min(file.size, split.end + 4 * (layout.grammar.maxRecordBytes + 4));
  for await (const _ of feed(scanner, readText(file, { start, end, skip, onRead }))) {
    while (fill()) yield* take();
    if (records.isDone) break;
    if (!batches.isThin) yield* take();
  }
  yield* take();
}
