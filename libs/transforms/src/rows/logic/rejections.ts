import { showValue } from '@headrace/base';
import type { Rejected, Row, Source } from '@headrace/formats';
import type { Rejection } from '../../load/receipts';

/** JSON has no bigint, NaN or Set, and a rejected row must keep all its digits. */
function asJson(row: Row): string {
  try {
    return JSON.stringify(row, (_, value: unknown) => {
      if (typeof value === 'number') return Number.isFinite(value) ? value : String(value);
      if (typeof value === 'bigint')
        return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
      return value instanceof Set || value instanceof Map ? [...value] : (value ?? null);
    });
  } catch {
    return showValue(row);
  }
}

/** What a step knows of the rows that it may reject. */
export interface Origin {
  /** The inputs that they stem from. */
  inputs: string[];
  /** The columns that their error rows take over. */
  carried: string[];
}

/** A row from a file is shown as its line, and any other as JSON beside the inputs that it stems from. */
export function rejectionOf(
  { reason, message }: Rejected,
  row: Row,
  source: Source | undefined,
  { inputs, carried }: Origin,
): Rejection {
  return {
    reason,
    row: {
      ...Object.fromEntries(carried.map((column) => [column, row[column]])),
      error: message.toWellFormed(),
      line: source?.text ?? asJson(row),
      file: source?.file ?? inputs.join(', '),
      line_number: source?.line ?? null,
    },
  };
}
