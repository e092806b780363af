import type { Input, NDArray } from '@offgrid/core-wasm';
import { checkOptions, progressOptionNames, readInput, type ComplexDType } from '@offgrid/core-wasm/internal';
import { applyOnce } from './operator.js';
import type { Laplace3Options } from './options.js';
import { readProblem } from './problem.js';

/**
 * Type 3, between any nodes and any exponents: Fₖ = Σⱼ cⱼ exp(sₖ tⱼ). Each of s and t is a real or a complex vector.
 *
 * A leading extra axis on `strengths` is a batch.
 *
 * @example
 * const decay = laplace3(rates, amplitudes, times.map((time) => -time));
 */
export function laplace3(
  nodes: Input,
  strengths: Input,
  exponents: Input,
  options?: Laplace3Options,
): NDArray<ComplexDType> {
  checkOptions(options, ['tolerance', 'out', ...progressOptionNames], 'laplace3');
  const problem = readProblem({ ...options, type: 3, nodes, exponents });
  return applyOnce(problem, { data: readInput(strengths, 'strengths'), name: 'strengths', options });
}
