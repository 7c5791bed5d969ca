// A view can only read what is deployed beside it.
import { quote } from '@headrace/base';
import {
  type Dataset,
  datasetOf,
  type Finding,
  staysWithin,
  type View,
  viewFinding,
  whereDeployed,
} from '@headrace/catalog';

/** @param at Where the query names a table or view that it reads. */
export function checkPlacement(
  view: View,
  reads: readonly string[],
  datasets: readonly Dataset[],
  at: (id: string) => number | undefined,
): Finding[] {
  const holderOf = (id: string): Dataset =>
    datasets.find(({ name }) => name === datasetOf(id)) ?? { name: datasetOf(id) };
  const own = holderOf(view.id);
  return reads.flatMap((id) => {
    const needed = holderOf(id);
    if (!staysWithin(own, needed)) {
      const message = `The view is deployed ${whereDeployed(own)}, but reads ${quote(id)}, which is deployed ${whereDeployed(needed)}. Narrow "environments" in datasets/${own.name}.json, or widen it in datasets/${needed.name}.json.`;
      return viewFinding(view, 'missing-in-environment', message, at(id));
    }
    if (!own.location || !needed.location || own.location === needed.location) return [];
    const message = `The view is in ${own.location}, but reads ${quote(id)}, which is in ${needed.location}. A view must be in the location of what it reads, so move it to a dataset there.`;
    return viewFinding(view, 'missing-in-environment', message, at(id));
  });
}
