import { combine, findRange, precisionOf, type Reals } from '@offgrid/core-wasm/internal';

// Every array in this file lies in the module.

export function multiplyBy(factor: number, x: Reals): void {
  combine(x, factor, x, 0, x);
}

export function largestMagnitude(x: Reals): number {
  const [low, high] = findRange(x);
  return Math.max(-low, high);
}

/** Divides a vector by a power of two near its largest value, so that squares of it stay in range. Gives the divisor. */
export function rescale(x: Reals): number {
  const exponent = Math.round(Math.log2(largestMagnitude(x) || 1));
  const limit = precisionOf(x) === 'single' ? 126 : 1022;
  const divisor = 2 ** Math.max(-limit, Math.min(limit, exponent));
  multiplyBy(1 / divisor, x);
  return divisor;
}
