import { resultArray, sizeOf } from '@offgrid/core-wasm/internal';
import type { RealArray } from '../geometry/stacks.js';

/** Even samples along an axis. Sample i lies at (i − origin) · spacing. */
export interface AxisGrid {
  readonly count: number;
  readonly origin: number;
  readonly spacing: number;
}

/**
 * Moves an array to another grid along one axis. Each new cell takes the mean of the old ones that it covers, and is
 * never taken as narrower than they are, which makes that linear interpolation. Beyond the old grid there is nothing.
 */
export function resampleAxis(array: RealArray, axis: number, from: AxisGrid, to: AxisGrid): RealArray {
  const shape = array.shape.map((length, index) => (index === axis ? to.count : length));
  const result = resultArray(shape, array.dtype);
  const [outerCount, inner] = [shape.slice(0, axis), shape.slice(axis + 1)].map((part) => sizeOf(part));
  const width = Math.max(1, to.spacing / from.spacing);
  for (let i = 0; i < to.count; i++) {
    const low = from.origin + ((i - to.origin) * to.spacing) / from.spacing - width / 2;
    for (let j = Math.max(0, Math.round(low)); j < Math.min(from.count, low + width + 0.5); j++) {
      const share = (Math.min(j + 0.5, low + width) - Math.max(j - 0.5, low)) / width;
      for (let outer = 0; outer < outerCount; outer++) {
        const [source, target] = [(outer * from.count + j) * inner, (outer * to.count + i) * inner];
        for (let k = 0; k < inner; k++) result.data[target + k] += share * array.data[source + k];
      }
    }
  }
  return result;
}
