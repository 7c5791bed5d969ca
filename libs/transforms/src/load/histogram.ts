import { doFn, type PCollection } from '@headrace/runtime';
import type { Receipt } from './receipts';

const BINS = 10;

const countBins = doFn('Histogram', (columns: string[]) => {
  const histograms = columns.map((column) => ({ column, bins: new Array<number>(BINS).fill(0) }));
  return {
    process(batch: Record<string, number>[]) {
      for (const { column, bins } of histograms) {
        for (const row of batch) bins[Math.min(Math.floor(row[column]! * BINS), BINS - 1)]!++;
      }
      return [];
    },
    finish: (): Receipt[] => histograms.map((histogram) => ({ kind: 'histogram', ...histogram })),
  };
});

/** Counts scores from 0 to 1 in tenths, for the run's summary. */
export function scoreHistograms<Column extends string, Row extends Record<Column, number>>(
  rows: PCollection<Row[]>,
  columns: Column[],
): PCollection<Receipt> {
  return countBins(rows as PCollection<Record<string, number>[]>, columns);
}
