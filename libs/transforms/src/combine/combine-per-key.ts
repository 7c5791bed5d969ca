import { BATCH_ROWS } from '@headrace/formats';
import { composite, doFn, group, type Keyed, type PCollection } from '@headrace/runtime';

/** `merge` must give the same total in any order and grouping. Both functions may change `total`. */
export interface Combiner<Row, Total, Out> {
  keyOf(row: Row): string;
  start(): Total;
  add(total: Total, row: Row): Total;
  merge(total: Total, other: Total): Total;
  finish(key: string, total: Total): Out;
}

/** A bundle sends its totals on when it holds this many, so memory does not grow with the keys. */
const MAX_KEYS_HELD = 50_000;
/** Among how many workers one key's partial totals are merged. */
const FAN_OUT = 16;

/**
 * Defines a combine that copes with skew. Each bundle first adds up its own rows. The partial totals
 * of a key are then merged in several groups, and only those few meet on one worker.
 * Call it at the top of a module.
 */
export function combinePerKey<Row, Total, Out>(
  name: string,
  combiner: Combiner<Row, Total, Out>,
): (rows: PCollection<Row[]>) => PCollection<Out[]> {
  const mergeAll = (totals: Total[]): Total =>
    totals.reduce((total, other) => combiner.merge(total, other));

  const addUp = doFn(`${name}.AddUp`, () => {
    const totals = new Map<string, Total>();
    function* flush(): Generator<Keyed<Total>> {
      const lane = Math.floor(Math.random() * FAN_OUT);
      for (const [key, value] of totals) yield { key: `${lane} ${key}`, value };
      totals.clear();
    }
    return {
      process(rows: Row[]) {
        for (const row of rows) {
          const key = combiner.keyOf(row);
          totals.set(key, combiner.add(totals.get(key) ?? combiner.start(), row));
        }
        return totals.size < MAX_KEYS_HELD ? [] : flush();
      },
      finish: flush,
    };
  });

  const mergeLane = doFn(`${name}.MergeLane`, () => ({
    process: ({ key, value }: Keyed<Total[]>): Keyed<Total>[] => [
      { key: key.slice(key.indexOf(' ') + 1), value: mergeAll(value) },
    ],
  }));

  const finish = doFn(`${name}.Finish`, () => {
    const batch: Out[] = [];
    return {
      process: ({ key, value }: Keyed<Total[]>) =>
        batch.push(combiner.finish(key, mergeAll(value))) < BATCH_ROWS ? [] : [batch.splice(0)],
      finish: () => (batch.length ? [batch] : []),
    };
  });

  return (rows) =>
    composite(name, rows, () => {
      const lanes = composite('FanOut', rows, () =>
        mergeLane(group(addUp(rows, undefined)), undefined),
      );
      return finish(group(lanes), undefined);
    });
}
