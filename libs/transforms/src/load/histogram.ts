import { columnReader } from '@headrace/io';
import type { PCollection } from '@headrace/runtime';
import { ownDoFn } from '@headrace/runtime/internal';
import type { Receipt } from './receipts';

const BINS = 10;

function addScores(bins: number[], rows: readonly object[], column: string): void {
  const read = columnReader(column);
  for (let index = 0; index < rows.length; index++) {
    const score = read(rows[index]!);
    if (typeof score !== 'number' || Number.isNaN(score)) continue;
    bins[score >= 1 ? BINS - 1 : score > 0 ? (score * BINS) | 0 : 0]!++;
  }
}

const countBins = ownDoFn('Histogram', (columns: string[]) => {
  const histograms = columns.map((column) => ({ column, bins: new Array<number>(BINS).fill(0) }));
  return {
    process(batch: Record<string, number>[]) {
      for (const { column, bins } of histograms) addScores(bins, batch, column);
      return [];
    },
    finish: (): Receipt[] => histograms.map((histogram) => ({ kind: 'histogram', ...histogram })),
  };
});

/** Counts scores from 0 to 1 in tenths, for the run's summary. One beyond either end counts there, and NULL nowhere. */
export function scoreHistograms<Column extends string, Row extends Record<Column, number>>(
  rows: PCollection<Row[]>,
  columns: Column[],
): PCollection<Receipt> {
  return countBins(rows as PCollection<Record<string, number>[]>, columns);
}
