/** Drops undefined values, so that equal settings compare and print alike. */
export function compact<T extends object>(object: T): T {
  const result: Partial<T> = {};
  for (const key in object) if (object[key] !== undefined) result[key] = object[key];
  return result as T;
}

/** The entries that survived the shape check, or undefined when there are none. */
export function present<T>(list: readonly (T | undefined)[] | null | undefined): T[] | undefined {
  const entries = list?.filter((entry) => entry !== undefined);
  return entries?.length ? entries : undefined;
}

export const unlessEmpty = <T extends object>(object: T | null | undefined): T | undefined =>
  object && Object.keys(object).length ? object : undefined;
