import { present, unlessEmpty } from '../model/compact';
import type { Placement } from '../model/resources';
import type { Pruned } from './shape';

/** `iamMember:` is how the provider spells a federated identity on a dataset. The stack adds it. */
const members = (written: Pruned<Placement>['readers'] = []): string[] | undefined =>
  present([...new Set(written.map((member) => member?.replace(/^iamMember:/, '')))])?.sort();

export function readPlacement({
  location,
  labels,
  readers,
  writers,
}: Pruned<Placement>): Placement {
  return {
    location: location?.toUpperCase(),
    labels: unlessEmpty(labels) as Placement['labels'],
    readers: members(readers),
    writers: members(writers),
  };
}
