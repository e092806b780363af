/** Keeps the latest answer, so that a control redoes only the steps that depend on it. Arguments compare as JSON. */
export function rememberLast<Key, Rest extends unknown[], Value>(
  compute: (key: Key, ...rest: Rest) => Value,
): (key: Key, ...rest: Rest) => Value {
  let last: { key: string; value: Value } | undefined;
  return (key, ...rest) => {
    const text = JSON.stringify(key);
    if (last?.key !== text) last = { key: text, value: compute(key, ...rest) };
    return last.value;
  };
}
