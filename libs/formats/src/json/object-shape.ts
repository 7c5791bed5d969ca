import type { JsonNode } from '../cells/json-tree';

/** What has been seen in one place of the records. */
export interface Shape {
  /** A string without escapes. */
  hasPlainText?: boolean;
  /** Anything else but an object with keys. */
  hasOther?: boolean;
  /** The keys that objects have, in their order. */
  members: ReadonlyMap<string, Shape>;
}

export const NOTHING_SEEN: Shape = { members: new Map() };

/** The shape with a value's too. Where the two differ in the order of their keys, the value is right. */
export function widened(
  shape: Shape,
  { type, start, end, value, keys, children }: JsonNode,
): Shape {
  if (type === 'string' && value.length === end - start - 2)
    return { ...shape, hasPlainText: true };
  if (!keys?.length) return { ...shape, hasOther: true };
  const order = [...keys];
  let place = 0;
  for (const key of shape.members.keys()) {
    if (!keys.includes(key)) order.splice(place, 0, key);
    place = order.indexOf(key) + 1;
  }
  const members = order.map((key): [string, Shape] => {
    const [inner, child] = [shape.members.get(key) ?? NOTHING_SEEN, children![keys.indexOf(key)]];
    return [key, child ? widened(inner, child) : inner];
  });
  return { ...shape, members: new Map(members) };
}

export const countKeys = ({ members }: Shape): number =>
  [...members.values()].reduce((total, inner) => total + countKeys(inner), members.size);
