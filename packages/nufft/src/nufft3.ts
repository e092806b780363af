import type { Input, NDArray } from '@offgrid/core-wasm';
import { checkOptions, progressOptionNames, readInput, type ComplexDType } from '@offgrid/core-wasm/internal';
import { applyOnce } from './operator.js';
import type { Nufft3Options } from './options.js';
import { readProblem } from './problem.js';

/**
 * Type 3, from points to any frequencies: fₖ = Σⱼ cⱼ exp(±i sₖ·xⱼ).
 *
 * The cost grows with the points' range times the frequencies' range, wherever those ranges lie.
 *
 * @example
 * const spectrum = nufft3([times], signal, [[0.5, 1.7, 40.25]]);
 */
export function nufft3(
  points: readonly Input[],
  strengths: Input,
  frequencies: readonly Input[],
  options?: Nufft3Options,
): NDArray<ComplexDType> {
  checkOptions(options, ['tolerance', 'sign', 'out', ...progressOptionNames], 'nufft3');
  const problem = readProblem({ ...options, type: 3, points, frequencies });
  return applyOnce(problem, { data: readInput(strengths, 'strengths'), name: 'strengths', options });
}
