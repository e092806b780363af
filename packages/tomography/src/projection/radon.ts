import type { Input } from '@offgrid/core-wasm';
import { checkOptions } from '@offgrid/core-wasm/internal';
import { geometryOptionNames } from '../geometry/geometry.js';
import { readImage, readSinogram, widthOf, type RealArray } from '../geometry/stacks.js';
import { executeOptionNames, type ExecuteOptions } from '../map-slices.js';
import { RadonPlan, type RadonPlanOptions } from './radon-plan.js';

export interface RadonOptions extends Omit<RadonPlanOptions, 'size' | 'mu'>, ExecuteOptions {}
export interface BackprojectOptions extends Omit<RadonPlanOptions, 'detectors' | 'mu'>, ExecuteOptions {}

/**
 * The line integrals ∫ f ds of an image along parallel rays, in O(N² log N). The result is `[angles, detectors]`, or
 * `[slices, angles, detectors]` for a stack.
 *
 * @example
 * const sinogram = radon(image, { angles: evenAngles(400) });
 */
export function radon(image: Input, options: RadonOptions): RealArray {
  checkOptions(options, [...geometryOptionNames, 'detectors', 'tolerance', ...executeOptionNames], 'radon');
  const input = readImage(image);
  const { out, onProgress, signal, ...rest } = { ...options };
  using plan = new RadonPlan({ ...rest, size: widthOf(input) });
  return plan.execute(input, { out, onProgress, signal });
}

/**
 * The exact adjoint of `radon`: each view is smeared back along its rays, with no filter and no weight.
 *
 * @example
 * const gradient = backproject(residual, { angles });
 */
export function backproject(sinogram: Input, options: BackprojectOptions): RealArray {
  checkOptions(options, [...geometryOptionNames, 'size', 'tolerance', ...executeOptionNames], 'backproject');
  const input = readSinogram(sinogram);
  const { out, onProgress, signal, ...rest } = { ...options };
  using plan = new RadonPlan({ ...rest, detectors: widthOf(input) });
  return plan.adjoint(input, { out, onProgress, signal });
}
