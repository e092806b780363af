import type { Input } from '@offgrid/core-wasm';
import { resultArray } from '@offgrid/core-wasm/internal';
import { widthOf, type RealArray } from '../geometry/stacks.js';
import { frameSizeOf, readProjections } from './frames.js';

/**
 * Reorders frames `[angles, rows, detectors]` as the stack `[rows, angles, detectors]` that `reconstruct` takes.
 * `[angles, detectors]` counts as one row.
 *
 * @example
 * const volume = reconstruct(toSinograms(projections), { angles });
 */
export function toSinograms(projections: Input): RealArray {
  const input = readProjections(projections);
  const [views, width] = [input.shape[0], widthOf(input)];
  const rows = frameSizeOf(input) / width;
  const result = resultArray([rows, views, width], input.dtype);
  for (let line = 0; line < views * rows; line++) {
    const place = (line % rows) * views + Math.floor(line / rows);
    result.data.set(input.data.subarray(line * width, (line + 1) * width), place * width);
  }
  return result;
}
