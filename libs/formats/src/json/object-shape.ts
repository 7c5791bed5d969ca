import type { JsonNode } from '../cells/json-tree';

/** The keys that objects have, in their order, each with the keys of the objects under it. */
export type Shape = ReadonlyMap<string, Shape>;

export const NO_KEYS: Shape = new Map();

/** The shape with a value's keys too. Where the two differ in their order, the value is right. */
export function widened(shape: Shape, { keys, children }: JsonNode): Shape {
  if (!keys) return shape;
  const order = [...keys];
  let place = 0;
  for (const key of shape.keys()) {
    if (!keys.includes(key)) order.splice(place, 0, key);
    place = order.indexOf(key) + 1;
  }
  return new Map(
    order.map((key) => {
      const [inner, child] = [shape.get(key) ?? NO_KEYS, children![keys.indexOf(key)]];
      return [key, child ? widened(inner, child) : inner];
    }),
  );
}

export const countKeys = (shape: Shape): number =>
  [...shape.values()].reduce((total, inner) => total + countKeys(inner), shape.size);
