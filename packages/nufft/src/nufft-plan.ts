import type { Input, NDArray } from '@offgrid/core-wasm';
import { Owner, checkOptions, progressOptionNames, readInput, type ComplexDType } from '@offgrid/core-wasm/internal';
import { Operator } from './operator.js';
import type { ExecuteOptions, NufftPlanOptions } from './options.js';
import { readProblem } from './problem.js';

/**
 * A transform whose points are checked and sorted once, for use on many arrays.
 *
 * @example
 * using plan = new NufftPlan({ type: 2, points: [kx, ky], modes: [256, 256] });
 * const normal = plan.adjoint(plan.execute(image));
 */
export class NufftPlan implements Disposable {
  /**
   * The error that the plan promises for data of its points' precision: the tolerance asked for, or the rounding floor
   * if that is higher.
   */
  readonly tolerance: number;
  readonly #owner: Owner<Operator>;

  constructor(options: NufftPlanOptions) {
    checkOptions(options, ['type', 'points', 'modes', 'frequencies', 'tolerance', 'sign', 'order'], 'NufftPlan');
    const problem = readProblem({ ...options });
    this.#owner = new Owner('NufftPlan', (scope) => {
      const operator = new Operator(scope, problem, true);
      operator.prepare(operator.precision);
      return operator;
    });
    this.tolerance = this.#owner.use((operator) => operator.attainable(operator.precision));
  }

  /** Applies the transform, as `nufft1`, `nufft2` or `nufft3` would. A leading extra axis is a batch. */
  execute(data: Input, options?: ExecuteOptions): NDArray<ComplexDType> {
    return this.#apply(data, options, false);
  }

  /** Applies the conjugate transpose of `execute`, exactly up to rounding, whatever the tolerance. */
  adjoint(data: Input, options?: ExecuteOptions): NDArray<ComplexDType> {
    return this.#apply(data, options, true);
  }

  /** Frees the plan's memory now, and not when it is collected. A second call does nothing. */
  dispose(): void {
    this.#owner.dispose();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  #apply(data: Input, options: ExecuteOptions | undefined, adjoint: boolean): NDArray<ComplexDType> {
    return this.#owner.use((operator) => {
      checkOptions(options, ['out', ...progressOptionNames], adjoint ? 'adjoint' : 'execute');
      return operator.apply({ data: readInput(data, 'data'), name: 'data', options }, adjoint);
    });
  }
}
