import { isObject, showValue } from '@headrace/base';
import { Rejected, type Row, type Source } from '@headrace/formats';
import type { BundleContext } from '@headrace/runtime/internal';
import { type Receipt, type Rejection, type RejectedRow, RowTally } from '../../load/receipts';
import { type Batch, BatchBuilder } from '../logic/batch';
import { type Origin, rejectionOf } from '../logic/rejections';

export interface Outcomes {
  records: Batch;
  errors: RejectedRow[];
  receipts: Receipt;
}

export function asRow(value: unknown): Row {
  if (isObject(value) && !(value instanceof Promise)) return value;
  const advice = value instanceof Promise ? 'Use mapAsync' : 'Return an object, or reject(reason)';
  throw new TypeError(`it gave ${showValue(value)}, which is not a row. ${advice}.`);
}

/** Sorts what a step makes into rows and rejections. */
export class Sorter {
  readonly kept = new BatchBuilder();
  rejected = 0;
  private readonly rejections: Rejection[] = [];
  private readonly tally = new RowTally();

  constructor(
    private readonly origin: Origin,
    private readonly count: BundleContext<unknown>['count'],
  ) {}

  add(result: unknown, row: Row, source: Source | undefined): void {
    if (!(result instanceof Rejected)) return this.kept.add(asRow(result), source);
    this.rejections.push(rejectionOf(result, row, source, this.origin));
    this.rejected++;
  }

  *take(): Generator<Partial<Outcomes>> {
    for (const records of this.kept.take()) yield { records };
    const errors = this.rejections.splice(0);
    if (errors.length === 0) return;
    this.count('wrong_records', errors.length);
    this.count('correct_records', -errors.length);
    this.tally.add({ records: [], errors });
    yield { errors: errors.map(({ row }) => row) };
  }

  readonly finish = (): Partial<Outcomes>[] =>
    this.tally.rejectedFrom(this.origin.inputs).map((receipts) => ({ receipts }));
}
