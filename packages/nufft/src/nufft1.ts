import type { Input, NDArray } from '@offgrid/core-wasm';
import { checkOptions, progressOptionNames, readInput, type ComplexDType } from '@offgrid/core-wasm/internal';
import { applyOnce } from './operator.js';
import type { NufftOptions } from './options.js';
import { readProblem } from './problem.js';

/**
 * Type 1, from points to modes: f[k] = Σⱼ cⱼ exp(±i k·xⱼ), for k from −⌊N/2⌋ upward along each axis.
 *
 * `points` is `[x]`, `[x, y]` or `[x, y, z]`, in radians. A leading extra axis on `strengths` is a batch.
 *
 * @example
 * const spectrum = nufft1([x, y], strengths, [256, 256], { tolerance: 1e-6 });
 */
export function nufft1(
  points: readonly Input[],
  strengths: Input,
  modes: readonly number[],
  options?: NufftOptions,
): NDArray<ComplexDType> {
  checkOptions(options, ['tolerance', 'sign', 'order', 'out', ...progressOptionNames], 'nufft1');
  const problem = readProblem({ ...options, type: 1, points, modes });
  return applyOnce(problem, { data: readInput(strengths, 'strengths'), name: 'strengths', options });
}
