import type { Input } from '@offgrid/core-wasm';
import { Scope, checkOptions, progressOptionNames, readInput, startProgress } from '@offgrid/core-wasm/internal';
import { Inverter } from './inverter.js';
import { inverseSettingNames, type InverseNufftOptions, type InverseNufftResult } from './options.js';

/**
 * The coefficients whose type 2 transform comes closest to the values: the f that minimises
 * Σⱼ wⱼ |Σₖ f[k] exp(−i k·xⱼ) − cⱼ|² + λ² ‖f‖². If many do, it is the least of them.
 *
 * It runs conjugate gradients on the normal equations, each step of which is two FFTs and touches no point. A leading
 * extra axis on `values` is a batch.
 *
 * @example
 * const { coefficients, converged } = inverseNufft([kx, ky], samples, [256, 256], { weights: 'density' });
 */
export function inverseNufft(
  points: readonly Input[],
  values: Input,
  modes: readonly number[],
  options?: InverseNufftOptions,
): InverseNufftResult {
  checkOptions(options, [...inverseSettingNames, ...progressOptionNames], 'inverseNufft');
  const report = startProgress(options);
  const data = readInput(values, 'values');
  using scope = new Scope();
  return new Inverter(scope, { ...options, points, modes }, () => report(0)).solve(data, report);
}
