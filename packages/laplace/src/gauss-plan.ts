import type { Input, NDArray } from '@offgrid/core-wasm';
import { Owner, checkOptions, type ComplexDType } from '@offgrid/core-wasm/internal';
import { readCall } from './apply-batch.js';
import { GaussOperator } from './gauss/gauss-operator.js';
import type { ExecuteOptions, GaussPlanOptions } from './options.js';

/**
 * A Gauss transform between fixed points, for use on many sets of weights. The first call sorts the points.
 *
 * @example
 * using plan = new GaussPlan({ sources: [x], targets: [x], alpha: 1e4 });
 * const [mass, moment] = [ones, values].map((weights) => plan.execute(weights));
 */
export class GaussPlan implements Disposable {
  readonly #owner: Owner<GaussOperator>;

  constructor(options: GaussPlanOptions) {
    checkOptions(options, ['sources', 'targets', 'alpha', 'tolerance', 'method'], 'GaussPlan');
    this.#owner = new Owner('GaussPlan', (scope) => new GaussOperator(scope, { ...options }));
  }

  /** Applies the transform, as `gaussTransform` would. A leading extra axis is a batch. */
  execute(weights: Input, options?: ExecuteOptions): NDArray<ComplexDType> {
    return this.#owner.use((operator) => operator.apply(readCall(weights, 'weights', options, 'execute')));
  }

  /** Frees the plan's memory now, and not when it is collected. A second call does nothing. */
  dispose(): void {
    this.#owner.dispose();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }
}
