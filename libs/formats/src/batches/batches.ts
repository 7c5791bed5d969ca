import { showUndecodable } from '@headrace/base';
import type { Notice } from './notices';
import { type ErrorRow, Rejected } from './rejected';

/** Enough to make the cost of a Beam element vanish, few enough to die young in the heap. */
export const BATCH_ROWS = 1024;

/** Shards are written a column at a time, which is slow for the few wide rows in one piece of text. */
const [FEWEST_ROWS, UNLESS_CHARACTERS] = [64, 250_000];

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

export interface ReadOptions {
  onRead?: (bytes: number) => void;
  keepsSources?: boolean;
}

/** NUL bytes cannot be seen in an editor, so a row that has them says so first. */
const withNulBytes = ({ message }: Rejected): Rejected =>
  new Rejected('NUL bytes', `The row has NUL bytes (0x00). Remove them. ${message}`);

/** Gathers what becomes of one file's records. */
export class Batches<Row> {
  private batch: Batch<Row>;
  private rows = 0;
  private characters = 0;

  constructor(
    private readonly file: string,
    private readonly keepsSources = false,
  ) {
    this.batch = this.emptyBatch();
  }

  get isFull(): boolean {
    return this.rows >= BATCH_ROWS;
  }

  /** Whether it should wait for more text. */
  get isThin(): boolean {
    return this.rows < FEWEST_ROWS && this.characters < UNLESS_CHARACTERS;
  }

  add(
    { line, text, isSuspect }: { line: number; text: string; isSuspect?: boolean },
    outcome: Row | Rejected,
    lacks?: Source['lacks'],
  ): void {
    const { batch, file } = this;
    this.rows++;
    this.characters += text.length;
    if (isSuspect) batch.suspect ??= { file, line };
    if (outcome instanceof Rejected) return this.reject(line, text, outcome);
    batch.records.push(outcome);
    batch.sources?.push(lacks ? { file, line, text, lacks } : { file, line, text });
  }

  /** What was added since the last call, if anything. */
  take(notices: Notice[] = []): Batch<Row>[] {
    const { batch, rows } = this;
    [this.batch, this.rows, this.characters] = [this.emptyBatch(), 0, 0];
    if (notices.length > 0) return [{ ...batch, notices }];
    return rows > 0 ? [batch] : [];
  }

  private reject(line: number, text: string, rejected: Rejected): void {
    const { reason, message } = text.includes('\0') ? withNulBytes(rejected) : rejected;
    const row = { error: message, line: showUndecodable(text), file: this.file, line_number: line };
    this.batch.errors.push({ reason, row });
  }

  private emptyBatch(): Batch<Row> {
    return { records: [], errors: [], sources: this.keepsSources ? [] : undefined };
  }
}
