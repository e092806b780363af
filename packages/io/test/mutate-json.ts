// Faults that leave JSON well formed. Most changes to its bytes would only try JSON.parse.

const VALUES = [
  ...'null true "" "1" "full" "__proto__" [] {} [[]] [null] [1,2,3] [0,4294967295] [0,100000000]'.split(' '),
  ...'0 -1 1 2 3 0.5 -0 1e-320 1e-300 1e300 1e999 -1e999 2049 65536 100000000 4294967296 9007199254740993'.split(' '),
  // Objects that could pass for a list, for an array of ours, or for text.
  ...'{"length":100000000} {"length":-1} {"data":[1],"shape":[1],"dtype":"float64"} {"toString":1}'.split(' '),
];
const MARK = '<a value>';

type Holder = Record<string, unknown>;

/** The text with one value dropped, replaced, nudged, repeated, or buried in lists. Text that is not JSON stays as it is. */
export function changeValue(text: string, pick: <T>(list: readonly T[]) => T, repeats: number): string {
  try {
    const top = { value: JSON.parse(text) };
    const [holder, key] = pick(placesIn(top, pick));
    const old = JSON.stringify(holder[key]);
    const fresh = pick([
      ...[1, 2, 3, 4].map(() => pick(VALUES)),
      ...[1, 2, 3].map(() => JSON.stringify(nudged(holder[key], pick))),
      '['.repeat(repeats) + old + ']'.repeat(repeats),
      `[${Array(repeats).fill(old.replace(/^\[|\]$/g, '').slice(0, 200))}]`,
      undefined,
    ]);
    if (fresh !== undefined) holder[key] = MARK;
    else if (Array.isArray(holder)) holder.splice(Number(key), 1);
    else holder[key] = undefined;
    return (JSON.stringify(top.value) ?? '').replace(`"${MARK}"`, () => fresh ?? '');
  } catch {
    // An earlier fault has broken it, or nested it past the stack.
    return text;
  }
}

/** Another value of the same type, which a check of types lets through. */
function nudged(value: unknown, pick: <T>(list: readonly T[]) => T): unknown {
  if (typeof value === 'number') return pick([value + 1, value - 1, -value, 1e7 * value, 1e-7 * value]);
  if (typeof value === 'string') return pick([`${value}x`, `/${value}`, value.slice(1)]);
  if (Array.isArray(value)) return value.map((entry) => nudged(entry, pick));
  return typeof value === 'boolean' ? !value : { ...(value as object), extra: 1 };
}

/** Every field, and two entries of every list, so that long lists do not draw all the faults. */
function placesIn(holder: Holder, pick: <T>(list: readonly T[]) => T): [Holder, string][] {
  const all = Object.keys(holder);
  const keys = Array.isArray(holder) && all.length > 2 ? [pick(all), pick(all)] : all;
  return keys.flatMap((key): [Holder, string][] => {
    const value = holder[key];
    return [[holder, key], ...(typeof value === 'object' && value ? placesIn(value as Holder, pick) : [])];
  });
}
