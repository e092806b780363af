import type { Reals } from '@offgrid/core-wasm/internal';

/** The least and greatest of the caller's values, which unlike those of `findRange` lie outside the module. */
export function rangeOf(values: Reals): [low: number, high: number] {
  let [low, high] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    if (values[i] < low) low = values[i];
    if (values[i] > high) high = values[i];
  }
  return [low, high];
}
