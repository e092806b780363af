import { clamp } from '../numbers/clamp.js';
import { findRange } from './elementwise.js';
import { precisionOf, type Reals } from './ndarray.js';
import { combine } from './vectors.js';

// Every array in this file lies in the module.

/** The greatest power of two whose reciprocal is a normal number too. */
const GREATEST_EXPONENT = { single: 126, double: 1022 } as const;

export function multiplyBy(factor: number, x: Reals): void {
  combine(x, factor, x, 0, x);
}

/** The largest magnitude. It is NaN if any value is not finite. */
export function findPeak(x: Reals): number {
  const [low, high] = findRange(x);
  return Math.max(-low, high);
}

/** Divides a vector by a power of two near its peak, so that squares of it stay in range. Gives the divisor. */
export function rescale(x: Reals): number {
  const exponent = Math.round(Math.log2(findPeak(x) || 1));
  const limit = GREATEST_EXPONENT[precisionOf(x)];
  const divisor = 2 ** clamp(exponent, -limit, limit);
  multiplyBy(1 / divisor, x);
  return divisor;
}
