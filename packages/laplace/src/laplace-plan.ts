import type { Input, NDArray } from '@offgrid/core-wasm';
import { Owner, checkOptions, type ComplexDType } from '@offgrid/core-wasm/internal';
import { readCall } from './apply-batch.js';
import { Operator } from './operator.js';
import type { ExecuteOptions, LaplacePlanOptions } from './options.js';
import { readProblem } from './problem.js';

/**
 * A Laplace transform whose exponents are banded and sorted once, for use on many arrays.
 *
 * @example
 * using plan = new LaplacePlan({ type: 1, exponents: [s], modes: [4096], first: [0] });
 * const gradient = plan.adjoint(plan.execute(amplitudes));
 */
export class LaplacePlan implements Disposable {
  readonly #owner: Owner<Operator>;

  constructor(options: LaplacePlanOptions) {
    checkOptions(options, ['type', 'exponents', 'modes', 'nodes', 'first', 'tolerance'], 'LaplacePlan');
    const problem = readProblem({ ...options });
    this.#owner = new Owner('LaplacePlan', (scope) => {
      const operator = new Operator(scope, problem);
      operator.prepare(operator.precision);
      return operator;
    });
  }

  /** Applies the transform, as `laplace1`, `laplace2` or `laplace3` would. A leading extra axis is a batch. */
  execute(data: Input, options?: ExecuteOptions): NDArray<ComplexDType> {
    return this.#owner.use((operator) => operator.apply(readCall(data, 'data', options, 'execute'), false));
  }

  /** Applies the conjugate transpose of `execute`, exactly up to rounding, whatever the tolerance. */
  adjoint(data: Input, options?: ExecuteOptions): NDArray<ComplexDType> {
    return this.#owner.use((operator) => operator.apply(readCall(data, 'data', options, 'adjoint'), true));
  }

  /** Frees the plan's memory now, and not when it is collected. A second call does nothing. */
  dispose(): void {
    this.#owner.dispose();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }
}
