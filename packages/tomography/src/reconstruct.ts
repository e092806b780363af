import type { Input } from '@offgrid/core-wasm';
import { checkOptions } from '@offgrid/core-wasm/internal';
import { readAngles } from './geometry/read-angles.js';
import { readSinogram, requireViews, widthOf, type RealArray } from './geometry/stacks.js';
import { executeOptionNames, type ExecuteOptions } from './map-slices.js';
import { methodOptionNames, type MethodOptions } from './methods/settings.js';
import { ReconstructionPlan } from './reconstruction-plan.js';

export interface ReconstructOptions extends MethodOptions, ExecuteOptions {}

/**
 * Recovers an image from its parallel projections, by default in O(N² log N).
 *
 * The sinogram holds line integrals as `[angles, detectors]`. A stack `[slices, angles, detectors]` gives
 * `[slices, size, size]`.
 *
 * @example
 * const image = reconstruct(sinogram, { angles, filter: 'hann' });
 */
export function reconstruct(sinogram: Input, options: ReconstructOptions): RealArray {
  checkOptions(options, [...methodOptionNames, ...executeOptionNames], 'reconstruct');
  const input = readSinogram(sinogram);
  const { out, onProgress, signal, ...rest } = { ...options };
  // A transposed sinogram would otherwise be reported as whatever it breaks first, such as the centre.
  requireViews(input, readAngles(rest.angles).length);
  using plan = new ReconstructionPlan({ ...rest, detectors: widthOf(input) });
  return plan.execute(input, { out, onProgress, signal });
}
