import { Scope, asMatrix, kernels, multiplyMatrices, tasksFor } from '@offgrid/core-wasm/internal';
import { Panels } from './panels.js';
import { Skeleton, type Gram } from './skeleton.js';

/** A squared distance that is found by subtraction from 1 is rounding below this. */
export const GRAM_NOISE = 2e-15;
const ROWS_IN_TASK = 512;

/**
 * Yang's Algorithm 1: a partial pivoted Cholesky factorization of the Gram matrix, in O(r²N) time and rN numbers. The
 * pivots are chosen in blocks, greedily within a small pool, so that nearly all the work is matrix products.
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

  grow(threshold: number, limit: number = Infinity): boolean {
    const poolSize = Math.min(Math.max(Math.floor(this.#gram.size / 12), 48), 256);
    for (;;) {
      const { pool, least } = this.drawPool(threshold, poolSize);
      if (pool.length === 0) return false;
      const { pivots, triangle } = this.#choose(pool, least, Math.min(limit, this.#factor.room, pool.length));
      if (pivots.length === 0) continue;
      this.#append(pivots, triangle);
      return true;
    }
  }

  project(coefficients: Float64Array): Float64Array {
    return this.#factor.solveOnPivots(this.pivots, coefficients);
  }

  /** The pool's best pivots, and their rows in the factor's new columns. */
  #choose(pool: number[], threshold: number, limit: number): { pivots: number[]; triangle: Float64Array } {
    using scope = new Scope();
    const count = pool.length;
    const indices = scope.copy(Uint32Array, pool);
    const schur = asMatrix(scope.allocate(Float64Array, count * count), count, count, false);
    this.#gram.fill(indices, indices, schur);
    if (this.pivots.length > 0) {
      const known = this.#factor.gather(scope, pool);
      multiplyMatrices(known, known, schur, { left: 'transpose', alpha: -1, beta: 1 });
    }
    // These may differ by rounding from the running residuals. Taking them over keeps a refused pool from coming back.
    pool.forEach((atom, i) => (this.residuals[atom] = schur.data[i * count + i] || 0));

    const importance = scope.copy(
      Float64Array,
      pool.map((atom) => this.importance[atom]),
    );
    const [diagonal, factor] = [scope.allocate(Float64Array, count), scope.allocate(Float64Array, count * limit)];
    const chosen = scope.allocate(Uint32Array, limit + 1);
    kernels.double.poolCholesky(
      { schur: schur.data, importance, diagonal, factor, chosen, count, limit, threshold, noise: this.noise },
      1,
    );
    const rank = chosen[0];
    const triangle = new Float64Array(rank * rank);
    for (let k = 0; k < rank; k++)
      for (let l = 0; l <= k; l++) triangle[k * rank + l] = factor[l * count + chosen[k + 1]];
    return { pivots: Array.from(chosen.subarray(1, rank + 1), (i) => pool[i]), triangle };
  }

  #append(pivots: number[], triangle: Float64Array): void {
    using scope = new Scope();
    const { residuals } = this;
    const factor = this.#factor;
    const [count, rank] = [factor.rows, pivots.length];
    const block = factor.next(rank);
    this.#gram.fill(null, scope.copy(Uint32Array, pivots), block);
    factor.addProduct(-1, factor.gather(scope, pivots), block);
    kernels.double.finishCholesky(
      { block: block.data, triangle: scope.copy(Float64Array, triangle), residuals, count, chunk: ROWS_IN_TASK, rank },
      tasksFor(count, ROWS_IN_TASK),
    );
    pivots.forEach((atom, k) => {
      residuals[atom] = -Infinity;
      for (let l = 0; l < rank; l++) block.data[l * count + atom] = triangle[k * rank + l];
    });
    factor.columns += rank;
    this.pivots.push(...pivots);
  }
}
