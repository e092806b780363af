import { largestMagnitude } from '@offgrid/core-wasm/internal';

export function largestDifference(actual: Float64Array, expected: Float64Array): number {
  return actual.reduce((largest, value, i) => Math.max(largest, Math.abs(value - expected[i])), 0);
}

/** The largest difference, relative to the largest expected value. */
export function errorOverPeak(actual: Float64Array, expected: Float64Array): number {
  return largestDifference(actual, expected) / largestMagnitude(expected);
}
