import { showUndecodable } from '@headrace/base';
import { readText, type TextFile } from './file-text';
import type { CsvRecord } from './grammar';
import type { Notice } from './notices';
import type { Split } from './plan-file';
import { feed, RecordScanner } from './record-scanner';
import { type ErrorRow, Rejected } from './rejected';
import { withNulBytes } from './row-faults';
import { type Cells, type Gaps, RowReader } from './row-reader';
import { SplitRecords } from './split-records';

/** Enough to make the cost of a Beam element vanish, few enough to die young in the heap. */
export const BATCH_ROWS = 1024;

export type Convert<Row> = (cells: Cells, line: number, gaps?: Gaps) => Row | Rejected;

/** Where a row stands in a file. */
export interface Source {
  file: string;
  line: number;
  text: string;
  /** The columns that the file has no value for there, not even NULL. Kept only for a merge. */
  lacks?: readonly string[];
}

export interface Batch<Row> {
  records: Row[];
  /** One for each record, if they were asked for. */
  sources?: Source[];
  errors: { reason: string; row: ErrorRow }[];
  /** The first row whose quoted field may have swallowed other rows. */
  suspect?: { file: string; line: number };
  notices?: Notice[];
}

const ABOVE_HEADER = new Rejected(
  'above the header',
  'The row looks like data, but stands above the header. Move it below.',
);

export interface ReadOptions {
  onRead?: (bytes: number) => void;
  keepsSources?: boolean;
}

export function errorFor(
  file: TextFile,
  { text, line }: Pick<CsvRecord, 'text' | 'line'>,
  rejected: Rejected,
): Batch<unknown>['errors'][0] {
  const { reason, message } = text.includes('\0') ? withNulBytes(rejected) : rejected;
  const row = { error: message, line: showUndecodable(text), file: file.name, line_number: line };
  return { reason, row };
}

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

  const nextBatch = (): Batch<Row> | undefined => {
    const batch: Batch<Row> = { records: [], errors: [], sources: keepsSources ? [] : undefined };
    while (batch.records.length + batch.errors.length < BATCH_ROWS) {
      const record = records.next();
      if (!record) break;
      // A record that was held back may stem from earlier text than the scanner has in hand.
      const cells = reader.read(record, scanner.isClean && record.line + 1 === scanner.line);
      if (!cells) continue;
      if (record.isSuspect) batch.suspect ??= { file: file.name, line: record.line };
      const row =
        cells instanceof Rejected ? cells : convert(cells, record.line, reader.gapsIn(record));
      if (row instanceof Rejected) batch.errors.push(errorFor(file, record, row));
      else {
        batch.records.push(row);
        batch.sources?.push({ file: file.name, line: record.line, text: record.text });
      }
    }
    if (reader.notices.length) batch.notices = reader.notices.splice(0);
    return batch.records.length + batch.errors.length > 0 || batch.notices ? batch : undefined;
  };

  if (split.strays.length) {
    yield { records: [], errors: split.strays.map((stray) => errorFor(file, stray, ABOVE_HEADER)) };
  }
  // The scanner looks one record ahead, and has to see there what the planner saw.
  const end = Math.min(file.size, split.end + 4 * (layout.grammar.maxRecordBytes + 4));
  for await (const _ of feed(scanner, readText(file, { start, end, skip, onRead }))) {
    for (let batch; (batch = nextBatch());) yield batch;
    if (records.isDone) return;
  }
}
