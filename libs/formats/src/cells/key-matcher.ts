// The keys of a JSON object find their columns as the cells of a CSV header do.
import { remembering } from '@headrace/base';
import type { Field } from '@headrace/catalog';
import { matchColumns } from '../csv/column-names';
import { plainName } from '../csv/inferred-names';

export interface KeyMatch {
  /** For each field the place of its key, or -1. */
  places: number[];
  unknown: string[];
  /** Two keys that name one field. */
  clash?: [string, string];
}

/** Keys that are data, such as identifiers, must not fill the memory. */
export const MOST_REMEMBERED = 10_000;

function areSame(a: readonly string[], b: readonly string[]): boolean {
  if (a === b) return true;
  if (a.length !== b.length) return false;
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) return false;
  return true;
}

export function keyMatcher(fields: readonly Field[]): (keys: readonly string[]) => KeyMatch {
  const wanted = fields.map(({ name }) => ({ name, required: false }));

  /** The field that a key names, or -1. Undefined where that depends on the other keys. */
  const fieldOf = remembering((key: string): number | undefined => {
    const found = matchColumns([key], wanted).flatMap((places, at) => (places.length ? at : []));
    return found.length > 1 || !plainName(key) ? undefined : (found[0] ?? -1);
  }, MOST_REMEMBERED);

  const matchTogether = remembering((list: string): KeyMatch => {
    const keys = JSON.parse(list) as string[];
    const matches = matchColumns(keys, wanted);
    const taken = new Set(matches.flat());
    const twice = [...taken]
      .map((at) => keys[at]!)
      .find((key) => keys.indexOf(key) !== keys.lastIndexOf(key));
    const rivals = matches.find((places) => places.length > 1)?.map((at) => keys[at]!);
    return {
      places: matches.map(([place = -1]) => place),
      unknown: keys.filter((_, at) => !taken.has(at)),
      clash: twice === undefined ? rivals && [rivals[0]!, rivals[1]!] : [twice, twice],
    };
  }, MOST_REMEMBERED);

  function match(keys: readonly string[]): KeyMatch {
    const found: KeyMatch = { places: fields.map(() => -1), unknown: [] };
    for (let place = 0; place < keys.length; place++) {
      const field = fieldOf(keys[place]!);
      if (field === -1) found.unknown.push(keys[place]!);
      else if (field !== undefined && found.places[field] === -1) found.places[field] = place;
      else return matchTogether(JSON.stringify(keys));
    }
    return found;
  }

  let lastKeys: readonly string[] = [];
  let last = match(lastKeys);
  return (keys) => {
    if (!areSame(keys, lastKeys)) last = match(keys);
    lastKeys = keys;
    return last;
  };
}
