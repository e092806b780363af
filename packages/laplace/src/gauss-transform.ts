import type { Input, NDArray } from '@offgrid/core-wasm';
import { Scope, checkOptions, progressOptionNames, readInput, type ComplexDType } from '@offgrid/core-wasm/internal';
import { GaussOperator } from './gauss/gauss-operator.js';
import type { GaussOptions } from './options.js';

/**
 * The Gauss transform gₖ = Σⱼ wⱼ exp(−α |xₖ − yⱼ|²), for a real or complex α with Re α > 0. The result is complex.
 *
 * `sources` and `targets` are `[x]`, `[x, y]` or `[x, y, z]`. A leading extra axis on `weights` is a batch.
 *
 * @example
 * const field = gaussTransform([x, y], amplitudes, [screenX, screenY], { alpha: { re: 2, im: -100 } });
 */
export function gaussTransform(
  sources: readonly Input[],
  weights: Input,
  targets: readonly Input[],
  options: GaussOptions,
): NDArray<ComplexDType> {
  checkOptions(options, ['alpha', 'tolerance', 'method', 'out', ...progressOptionNames], 'gaussTransform');
  const data = readInput(weights, 'weights');
  using scope = new Scope();
  return new GaussOperator(scope, { ...options, sources, targets }).apply({ data, name: 'weights', options });
}
