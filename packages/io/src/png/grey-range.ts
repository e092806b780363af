import type { Reals } from '@offgrid/core-wasm/internal';

/** Enough values to place a quantile as well as 256 greys can show it. */
const MOST_SORTED = 2 ** 18;
/** The share of a CT picture's pixels that may be beyond black, and beyond white. */
export const CLIPPED = 1e-3;

/** The values to show as black and white, with the fraction `clipped` of the finite ones beyond each. */
export function greyRange(data: Reals, clipped: number = 0): [number, number] {
  if (clipped > 0) {
    // An odd step does not keep to the same few columns of an image whose width is a power of two.
    const step = Math.ceil(data.length / MOST_SORTED) | 1;
    const sorted = data.filter((value, i) => i % step === 0 && Number.isFinite(value)).sort();
    const skipped = Math.floor(clipped * sorted.length);
    const [low, high] = [sorted[skipped], sorted[sorted.length - 1 - skipped]];
    if (low < high) return [low, high];
  }
  let [low, high] = [Infinity, -Infinity];
  for (const value of data) {
    if (!Number.isFinite(value)) continue;
    low = Math.min(low, value);
    high = Math.max(high, value);
  }
  return low <= high ? [low, high] : [0, 0];
}
