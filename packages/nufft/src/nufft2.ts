import type { Input, NDArray } from '@offgrid/core-wasm';
import { checkOptions, progressOptionNames, readInput, type ComplexDType } from '@offgrid/core-wasm/internal';
import { applyOnce } from './operator.js';
import type { NufftOptions } from './options.js';
import { modesOf, readCoordinates, readProblem } from './problem.js';

/**
 * Type 2, from modes to points: cⱼ = Σₖ f[k] exp(±i k·xⱼ), for k from −⌊N/2⌋ upward along each axis.
 *
 * `points` is `[x]`, `[x, y]` or `[x, y, z]`, in radians. A leading extra axis on `coefficients` is a batch.
 *
 * @example
 * const values = nufft2([x], [0.5, 0, 0.5]); // cos x
 */
export function nufft2(points: readonly Input[], coefficients: Input, options?: NufftOptions): NDArray<ComplexDType> {
  checkOptions(options, ['tolerance', 'sign', 'order', 'out', ...progressOptionNames], 'nufft2');
  const axes = readCoordinates(points, 'points');
  const data = readInput(coefficients, 'coefficients');
  const modes = modesOf(data, axes.length, 'points');
  return applyOnce(readProblem({ ...options, type: 2, points: axes, modes }), { data, name: 'coefficients', options });
}
