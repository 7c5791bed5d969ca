import type { Batch, CurrencySighting, ErrorRow, Notice, UnknownKey } from '@headrace/formats';
import type { Load, TakenFile } from '@headrace/io';

/** A row of an errors table. One that comes from no file has no line number. */
export type RejectedRow = Omit<ErrorRow, 'line_number'> & { line_number: number | null };

export interface Rejection {
  reason: string;
  row: RejectedRow;
}

export interface RejectionCount {
  reason: string;
  rows: number;
  example: Omit<RejectedRow, 'line'>;
}

export interface Place {
  file: string;
  line: number;
}

export const byPlace = (a: Place, b: Place): number =>
  a.file === b.file ? a.line - b.line : a.file < b.file ? -1 : 1;

/** A table, or a path or glob, as the user named it. */
export interface Input {
  input: string;
  kind: 'csv' | 'json' | 'table';
}

/**
 * A small fact that a step sends to the commit. Receipts travel with the data, so a runner that
 * retries a bundle drops the first try's receipts with its rows. Beam's counters promise no such thing.
 */
export type Receipt =
  | { kind: 'start' }
  | { kind: 'file'; dialect: string; warnings: string[] }
  // Rows that were read, and those of them that were rejected on reading.
  | {
      kind: 'rows';
      correct: number;
      rejections: RejectionCount[];
      suspect?: Batch<unknown>['suspect'];
      from?: Input;
    }
  // Rows that a later step rejected, and the inputs that they stem from.
  | { kind: 'rejected'; inputs: string[]; rejections: RejectionCount[] }
  // A table's exported rows count up, and those read back count down.
  | { kind: 'balance'; table: string; rows: number }
  // Whether some rows had a column that a step names. It is a fault only if none had.
  | { kind: 'column'; use: string; fault?: string }
  | { kind: 'warning'; warning: string }
  | { kind: 'notice'; notice: Notice }
  // Rows that a `warn` step counted, and the first that stems from a line.
  | { kind: 'flagged'; step: number; message: string; rows: number; first?: Place }
  | ({ kind: 'currency'; from?: string } & CurrencySighting)
  | ({ kind: 'unknown key' } & UnknownKey)
  | { kind: 'shard'; table: string; path: string; rows: number; partitions?: Load['partitions'] }
  // The files whose rows these tables take, and those left out because they had them already.
  | { kind: 'files'; tables: string[]; loaded: TakenFile[]; skipped?: string[] }
  | { kind: 'histogram'; column: string; bins: number[] };

export function ofKind<Kind extends Receipt['kind']>(
  receipts: readonly Receipt[],
  ...kinds: Kind[]
): Extract<Receipt, { kind: Kind }>[] {
  return receipts.filter((receipt): receipt is Extract<Receipt, { kind: Kind }> =>
    kinds.includes(receipt.kind as Kind),
  );
}

/** A reason that holds a value from its row would make a receipt as large as the data. */
const MOST_REASONS = 1000;

/** Counts the rows of one bundle. */
export class RowTally {
  private correct = 0;
  private suspect: Batch<unknown>['suspect'];
  private readonly rejections = new Map<string, RejectionCount>();

  add({
    records,
    errors,
    suspect,
  }: Omit<Batch<unknown>, 'errors'> & { errors: Rejection[] }): void {
    this.correct += records.length;
    this.suspect ??= suspect;
    for (const { reason: given, row } of errors) {
      const hasRoom = this.rejections.size < MOST_REASONS || this.rejections.has(given);
      const reason = hasRoom ? given : 'other reasons';
      if (!this.rejections.has(reason)) {
        const example = { error: row.error, file: row.file, line_number: row.line_number };
        this.rejections.set(reason, { reason, rows: 0, example });
      }
      this.rejections.get(reason)!.rows++;
    }
  }

  /** For a step that reads. */
  receipt(from?: Input): Receipt {
    const { correct, suspect } = this;
    return { kind: 'rows', correct, rejections: [...this.rejections.values()], suspect, from };
  }

  /** For a later step. */
  rejectedFrom(inputs: string[]): Receipt[] {
    const rejections = [...this.rejections.values()];
    return rejections.length ? [{ kind: 'rejected', inputs, rejections }] : [];
  }
}
