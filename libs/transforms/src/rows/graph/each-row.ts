// The steps that look at one row at a time.
import { setMaxListeners } from 'node:events';
import pMap from 'p-map';
import { showValue } from '@headrace/base';
import { Rejected, type Row } from '@headrace/formats';
import { ownDoFn } from '@headrace/runtime/internal';
import { rejections } from '../api/reject';
import { type Batch, copyValue } from '../logic/batch';
import type { Origin } from '../logic/rejections';
import { describeStep } from '../plan';
import { plannedDoFn } from './planned';
import { asRow, type Outcomes, Sorter } from './sorter';

function asRows(value: unknown): Iterable<unknown> {
  if (value instanceof Rejected) return [value];
  if (typeof value === 'object' && value !== null && Symbol.iterator in value)
    return value as Iterable<unknown>;
  throw new TypeError(`it gave ${showValue(value)}, which is not a list of rows. Return an array.`);
}

export function passes(verdict: unknown): boolean {
  if (typeof (verdict ?? false) === 'boolean') return verdict === true;
  throw new TypeError(`it gave ${showValue(verdict)}, which is not true or false.`);
}

export const eachRow = plannedDoFn<
  'map' | 'filter' | 'flatMap' | 'select' | 'reject',
  Origin,
  Batch,
  Partial<Outcomes>
>('EachRow', (step, origin, { count, fail }) => {
  const { kind, apply } = step;
  const sorter = new Sorter(origin, count);
  let hasLostOne = false;
  return {
    *process({ rows, sources }) {
      let index = 0;
      try {
        for (; index < rows.length; index++) {
          const row = rows[index]!;
          const made = rejections.made;
          const result = apply(row);
          const hasMadeOne = rejections.made > made;
          const rejected = sorter.rejected;
          if (kind === 'flatMap') {
            for (const item of asRows(result)) {
              // Rows made from one row would share its arrays and records.
              sorter.add(copyValue(item), row, sources?.[index]);
              if (sorter.kept.isFull) yield* sorter.take();
            }
          } else if (kind !== 'filter') sorter.add(result, row, sources?.[index]);
          else if (passes(result)) sorter.add(row, row, sources?.[index]);
          hasLostOne ||= hasMadeOne && sorter.rejected === rejected;
        }
      } catch (error) {
        fail(error, rows[index]);
      }
      yield* sorter.take();
    },
    *finish() {
      yield* sorter.finish();
      if (!hasLostOne) return;
      const warning = `The step ${describeStep(step)} called reject without returning its result, so the row was not rejected.`;
      yield { receipts: { kind: 'warning', warning } };
    },
  };
});

export const eachRowAsync = plannedDoFn<'mapAsync', Origin, Batch, Partial<Outcomes>>(
  'EachRowAsync',
  ({ apply, concurrency }, origin, { count, fail, signal: interrupt }) => {
    const sorter = new Sorter(origin, count);
    return {
      async *process({ rows, sources }) {
        const failure = new AbortController();
        const signal = AbortSignal.any([failure.signal, ...(interrupt ? [interrupt] : [])]);
        // Each call in flight may listen to it.
        setMaxListeners(0, signal);
        const call = async (row: Row): Promise<unknown> => {
          try {
            const result = await apply(row, signal);
            return result instanceof Rejected ? result : asRow(result);
          } catch (error) {
            return fail(error, row);
          }
        };
        const results = await pMap(rows, call, { concurrency, signal }).finally(() =>
          failure.abort(),
        );
        results.forEach((result, index) => sorter.add(result, rows[index]!, sources?.[index]));
        yield* sorter.take();
      },
      finish: sorter.finish,
    };
  },
  // On several threads there would be several times as many calls at once.
  { isSerial: true },
);

/** Gives a branch rows of its own, so that changing one cannot reach another branch. */
export const copyRows = ownDoFn('CopyRows', () => ({
  process: ({ rows, sources }: Batch): Batch[] => [{ rows: rows.map(copyValue), sources }],
}));
