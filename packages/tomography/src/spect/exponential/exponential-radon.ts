import type { Input } from '@offgrid/core-wasm';
import { checkOptions } from '@offgrid/core-wasm/internal';
import { geometryOptionNames } from '../../geometry/geometry.js';
import { readImage, readSinogram, widthOf, type RealArray } from '../../geometry/stacks.js';
import { executeOptionNames } from '../../map-slices.js';
import { RadonPlan } from '../../projection/radon-plan.js';
import type { BackprojectOptions, RadonOptions } from '../../projection/radon.js';
import { readMu, type MuOptions } from './read-mu.js';

export interface ExponentialRadonOptions extends RadonOptions, MuOptions {}
export interface ExponentialBackprojectOptions extends BackprojectOptions, MuOptions {}

const optionNames = [...geometryOptionNames, 'mu', 'tolerance', ...executeOptionNames] as const;

/**
 * The integrals ∫ f exp(μs) ds along the rays t θ + s θ⊥, in O(N² log N). `RadonPlan` takes `mu` too.
 *
 * @example
 * const sinogram = exponentialRadon(image, { angles: evenAngles(400, 2 * Math.PI), mu: 0.15, pixelSize: 0.3 });
 */
export function exponentialRadon(image: Input, options: ExponentialRadonOptions): RealArray {
  checkOptions(options, [...optionNames, 'detectors'], 'exponentialRadon');
  const input = readImage(image);
  const { out, onProgress, signal, ...rest } = { ...options };
  using plan = new RadonPlan({ ...rest, mu: readMu(options), size: widthOf(input) });
  return plan.execute(input, { out, onProgress, signal });
}

/**
 * The exact adjoint of `exponentialRadon` with the same `mu`.
 *
 * @example
 * const gradient = exponentialBackproject(residual, { angles, mu });
 */
export function exponentialBackproject(sinogram: Input, options: ExponentialBackprojectOptions): RealArray {
  checkOptions(options, [...optionNames, 'size'], 'exponentialBackproject');
  const input = readSinogram(sinogram);
  const { out, onProgress, signal, ...rest } = { ...options };
  using plan = new RadonPlan({ ...rest, mu: readMu(options), detectors: widthOf(input) });
  return plan.adjoint(input, { out, onProgress, signal });
}
