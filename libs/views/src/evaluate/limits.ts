// The evaluator holds everything in memory, and is built to be right, not quick.
import { runInNewContext } from 'node:vm';
import { count, UserError } from '@headrace/base';

export const MOST_ROWS = 100_000;
const MOST_SECONDS = 60;

export const ELSEWHERE = 'Load a sample, or read the view on BigQuery with --warehouse bigquery.';

export interface InputSize {
  id: string;
  rows: number;
  /** Its rows times the columns that the view can see. */
  values: number;
  bytes: number;
}

const MEASURES = [
  ['rows', MOST_ROWS, (rows: number): string => count(rows, 'row')],
  ['values', 1_000_000, (values: number): string => count(values, 'value')],
  ['bytes', 16e6, (bytes: number): string => `${Math.ceil(bytes / 1e6)} MB`],
] as const;

export function refuseLargeInput(view: string, sizes: readonly InputSize[]): void {
  for (const [key, most, show] of MEASURES) {
    const total = sizes.reduce((sum, size) => sum + size[key], 0);
    if (total <= most) continue;
    const [largest] = sizes.toSorted((a, b) => b[key] - a[key]);
    const where = `${sizes.length > 1 ? ', most of all' : ''} from ${largest!.id}`;
    throw new UserError(
      `The view ${view} reads ${show(total)}${where}. Locally a view may read ${show(most)}. ${ELSEWHERE}`,
    );
  }
}

/**
 * Runs synchronous work that may never end. No handler of a signal could run meanwhile, so Ctrl-C
 * breaks off the work itself.
 */
export function withinTime<T>(view: string, work: () => T, seconds = MOST_SECONDS): T {
  try {
    return runInNewContext(
      'work()',
      { work },
      { timeout: seconds * 1000, breakOnSigint: true },
    ) as T;
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ERR_SCRIPT_EXECUTION_INTERRUPTED') {
      throw new DOMException('Interrupted. No table was changed.', 'AbortError');
    }
    if (code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
    throw new UserError(
      `The view ${view} was stopped after ${count(seconds, 'second')}, the limit for a local view. Look for a join without a condition. ${ELSEWHERE}`,
    );
  }
}
