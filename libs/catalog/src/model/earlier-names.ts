import { compact } from './compact';
import { inlineJson } from './inline-json';
import type { Field, Was } from './table';

/** What `to` has to say of `from`. */
export const wasOf = (from: Field, to: Field): Was =>
  compact({
    name: from.name === to.name ? undefined : from.name,
    type: from.type === to.type ? undefined : from.type,
  });

/** As it is written in a file. */
export function wasAsJson(was: readonly Was[]): string {
  const entries = was.map(inlineJson);
  return `"was": ${entries.length === 1 ? entries[0] : `[${entries.join(', ')}]`}`;
}
