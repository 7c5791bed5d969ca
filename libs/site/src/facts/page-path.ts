import { shortHash } from '@headrace/catalog';
import type { Subject } from './site-facts';

const LONGEST_STEM = 100;
const PLAIN = /^[a-z0-9_][a-z0-9_-]*(\.[a-z0-9_-]+)?$/;
/** Windows keeps these for devices, whatever follows the dot. A folder's own page is `index`. */
const RESERVED = /^(index$|(con|prn|aux|nul|com\d|lpt\d)(\.|$))/;

/**
 * Where a page lies within the site, such as `tables/sales.orders.html`: always one folder deep,
 * and needing no escape in a URL. It depends on nothing but the name, so links to it last.
 */
export function pagePath({ kind, name }: Subject): string {
  if (name.length <= LONGEST_STEM && PLAIN.test(name) && !RESERVED.test(name))
    return `${kind}s/${name}.html`;
  // No plain name has a tilde, and the hash tells apart names that come out the same.
  const stem = name.toLowerCase().replace(/[^a-z0-9_]+/g, '-');
  return `${kind}s/${stem.slice(0, LONGEST_STEM)}~${shortHash(name)}.html`;
}
