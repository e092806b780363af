/** A cache of the `capacity` values that were asked for last. It computes a value only if it does not hold it. */
export function recentlyUsed<Key, Value>(capacity: number): (key: Key, compute: () => Value) => Value {
  const held = new Map<Key, Value>();
  return (key, compute) => {
    const value = held.get(key) ?? compute();
    held.delete(key);
    held.set(key, value);
    if (held.size > capacity) held.delete(held.keys().next().value as Key);
    return value;
  };
}
