import { datasetOf } from '@headrace/catalog';
import type { JudgedView } from './judged-views';

/**
 * What a reader needs a grant on: these, and all that their views read. A view that is authorised on
 * a dataset reads there by its own right.
 */
export function neededToRead(
  ids: readonly string[],
  views: ReadonlyMap<string, JudgedView>,
): Set<string> {
  const [needed, reached] = [new Set(ids), new Set(ids)];
  for (const id of reached) {
    const { reads = [], authorizedOn = [] } = views.get(id) ?? {};
    for (const source of reads) {
      reached.add(source);
      if (!authorizedOn.includes(datasetOf(source))) needed.add(source);
    }
  }
  return needed;
}
