import { allocateResult, readInteger, readNumber } from '@offgrid/core-wasm/internal';

/**
 * `count` evenly spaced angles from 0 up to `span`, which is left out.
 *
 * @example
 * const angles = evenAngles(180); // 0°, 1°, …, 179°, in radians
 */
export function evenAngles(count: number, span: number = Math.PI): Float64Array {
  const step = readNumber(span, 'span') / readInteger(count, 'count');
  return allocateResult(Float64Array, count, 'a list').map((_, view) => view * step);
}
