import { Scope, kernels, multiplyMatrices, tasksFor, type Matrix } from '@offgrid/core-wasm/internal';
import { Panels } from './panels.js';
import { Skeleton, type Block, type Gram } from './skeleton.js';

/** A squared distance that is found by subtraction from 1 is rounding below this. */
export const GRAM_NOISE = 2e-15;
const ROWS_IN_TASK = 512;

/**
 * Yang's Algorithm 1: a partial pivoted Cholesky factorization of the Gram matrix, in O(r²N) time and rN numbers.
 *
 * @example
 * const skeleton = new CholeskySkeleton(scope, gram, importance).growTo(1e-6);
 * const weights = skeleton.project(coefficients); // one for each of skeleton.pivots
 */
export class CholeskySkeleton extends Skeleton {
  readonly #gram: Gram;
  readonly #factor: Panels;

  constructor(scope: Scope, gram: Gram, importance: Float64Array) {
    const factor = new Panels(scope, gram.size);
    super(importance, scope.allocate(Float64Array, factor.rows), GRAM_NOISE);
    this.#gram = gram;
    this.#factor = factor;
  }

  project(coefficients: Float64Array): Float64Array {
    return this.#factor.solveOnPivots(this.pivots, coefficients);
  }

  /** The norm of that projection. */
  projectedNorm(coefficients: Float64Array): number {
    using scope = new Scope();
    return this.#factor.transposeTimes(scope, coefficients).data.reduce((norm, part) => Math.hypot(norm, part), 0);
  }

  protected get room(): number {
    return this.#factor.room;
  }

  protected fillSchur(scope: Scope, pool: Uint32Array, target: Matrix): void {
    this.#gram.fill(pool, pool, target);
    if (this.pivots.length === 0) return;
    const known = this.#factor.gather(scope, pool);
    multiplyMatrices(known, known, target, { left: 'transpose', alpha: -1, beta: 1 });
  }

  protected append({ pivots, triangle }: Block): void {
    using scope = new Scope();
    const factor = this.#factor;
    const rank = pivots.length;
    const block = factor.next(rank);
    this.#gram.fill(null, scope.copy(Uint32Array, pivots), block);
    factor.addProduct(-1, factor.gather(scope, pivots), block);
    finishColumns(block, scope.copy(Float64Array, triangle), this.residuals);
    pivots.forEach((atom, k) => {
      for (let l = 0; l < rank; l++) block.data[l * factor.rows + atom] = triangle[k * rank + l];
    });
    factor.columns += rank;
  }
}

/** Divides a block of `Panels` by the triangle's transpose, and takes each row's squares from its residual. */
export function finishColumns(block: Matrix, triangle: Float64Array, residuals: Float64Array): void {
  const { data, rows: count, columns: rank } = block;
  kernels.double.finishCholesky(
    { block: data, triangle, residuals, count, chunk: ROWS_IN_TASK, rank },
    tasksFor(count, ROWS_IN_TASK),
  );
}
