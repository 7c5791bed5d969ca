import { BATCH_ROWS, Decimal, isPlainObject, type Row, type Source } from '@headrace/formats';

/** Rows as they travel. */
export interface Batch {
  rows: Row[];
  /** For each row that stems from a line of a file, that line. */
  sources?: (Source | undefined)[];
}

export class BatchBuilder {
  private batch: Batch = { rows: [] };

  get isFull(): boolean {
    return this.batch.rows.length >= BATCH_ROWS;
  }

  add(row: Row, source?: Source): void {
    const index = this.batch.rows.push(row) - 1;
    if (source) (this.batch.sources ??= [])[index] = source;
  }

  /** What was added since the last call, if anything. */
  take(): Batch[] {
    const { batch } = this;
    this.batch = { rows: [] };
    return batch.rows.length ? [batch] : [];
  }
}

/** A copy that an author's code may change without another row seeing it. */
export function copyValue<T>(value: T): T {
  if (typeof value !== 'object' || value === null || value instanceof Decimal) return value;
  if (Array.isArray(value)) return value.map(copyValue) as T;
  if (!isPlainObject(value)) return value;
  const copy: Row = { ...value };
  for (const key in copy) if (typeof copy[key] === 'object') copy[key] = copyValue(copy[key]);
  return copy as T;
}
