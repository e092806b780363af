import type { Input, NDArray } from '@offgrid/core-wasm';
import { checkOptions, progressOptionNames, readInput, type ComplexDType } from '@offgrid/core-wasm/internal';
import { modesOf } from '@offgrid/nufft/internal';
import { applyOnce } from './operator.js';
import type { LaplaceOptions } from './options.js';
import { readExponents, readProblem } from './problem.js';

/**
 * Type 2, from modes to complex exponents: cⱼ = Σₖ f[k] exp(sⱼ·k), for k from `first` upward along each axis.
 *
 * With `first: [0]` that is the polynomial with coefficients f at the points exp(sⱼ). `exponents` is `[s]` or
 * `[s1, s2]`. A leading extra axis on `coefficients` is a batch.
 *
 * @example
 * const values = laplace2([complex(radii.map(Math.log), angles)], coefficients, { first: [0] });
 */
export function laplace2(
  exponents: readonly Input[],
  coefficients: Input,
  options?: LaplaceOptions,
): NDArray<ComplexDType> {
  checkOptions(options, ['tolerance', 'first', 'out', ...progressOptionNames], 'laplace2');
  const axes = readExponents(exponents);
  const data = readInput(coefficients, 'coefficients');
  const modes = modesOf(data, axes.length, 'exponents');
  return applyOnce(readProblem({ ...options, type: 2, exponents: axes, modes }), {
    data,
    name: 'coefficients',
    options,
  });
}
