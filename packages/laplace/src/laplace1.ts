import type { Input, NDArray } from '@offgrid/core-wasm';
import { checkOptions, progressOptionNames, readInput, type ComplexDType } from '@offgrid/core-wasm/internal';
import { applyOnce } from './operator.js';
import type { LaplaceOptions } from './options.js';
import { readProblem } from './problem.js';

/**
 * Type 1, from complex exponents to modes: f[k] = Σⱼ cⱼ exp(sⱼ·k), for k from `first` upward along each axis.
 *
 * `exponents` is `[s]` or `[s1, s2]`. A leading extra axis on `strengths` is a batch.
 *
 * @example
 * const signal = laplace1([complex(dampings, frequencies)], amplitudes, [4096], { first: [0] });
 */
export function laplace1(
  exponents: readonly Input[],
  strengths: Input,
  modes: readonly number[],
  options?: LaplaceOptions,
): NDArray<ComplexDType> {
  checkOptions(options, ['tolerance', 'first', 'out', ...progressOptionNames], 'laplace1');
  const problem = readProblem({ ...options, type: 1, exponents, modes });
  return applyOnce(problem, { data: readInput(strengths, 'strengths'), name: 'strengths', options });
}
