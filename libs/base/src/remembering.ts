/**
 * `work`, done once for each key.
 * @param most It starts afresh after this many keys, so that keys that are data cannot fill the memory.
 */
export function remembering<Key extends string | number, Value>(
  work: (key: Key) => Value,
  most = Infinity,
): (key: Key) => Value {
  const known = new Map<Key, Value>();
  return (key) => {
    const found = known.get(key);
    if (found !== undefined || known.has(key)) return found!;
    const value = work(key);
    if (known.size >= most) known.clear();
    // A copy, because a slice would keep all the text around it in memory.
    known.set(typeof key === 'string' ? structuredClone(key) : key, value);
    return value;
  };
}
