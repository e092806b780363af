import { Scope, asMatrix, factorQr, formQ, kernels, multiplyMatrices, submatrix } from '@offgrid/core-wasm/internal';
import { tasksFor, type Matrix } from '@offgrid/core-wasm/internal';
import { Panels } from './panels.js';
import { Skeleton, type Block } from './skeleton.js';

/** The square of what rounding leaves of a column that lies in the span. */
const NOISE = 1e-30;
const COLUMNS_IN_TASK = 256;

/**
 * An interpolative decomposition of atoms that are given as columns of samples, by pivoted QR. What the span leaves of
 * each column is kept, not only its length, so all digits count.
 */
export class SampledSkeleton extends Skeleton {
  readonly #samples: Matrix;
  readonly #norms: Float64Array;
  /** The transpose of R. */
  readonly #factor: Panels;

  /** The samples have an even number of rows, and are overwritten. Their columns need not have norm 1. */
  constructor(scope: Scope, samples: Matrix, importance: Float64Array) {
    super(importance, scope.allocate(Float64Array, samples.columns), NOISE);
    this.#samples = samples;
    this.#factor = new Panels(scope, samples.columns);
    this.#measure(true);
    this.#norms = new Float64Array(this.residuals).map(Math.sqrt);
    this.#measure(false);
  }

  project(coefficients: Float64Array): Float64Array {
    const scaled = coefficients.map((coefficient, j) => coefficient * this.#norms[j]);
    return this.#factor.solveOnPivots(this.pivots, scaled).map((x, k) => x / this.#norms[this.pivots[k]]);
  }

  protected get room(): number {
    return Math.min(this.#factor.room, this.#samples.rows);
  }

  protected fillSchur(scope: Scope, pool: Uint32Array, target: Matrix): void {
    const columns = this.#gather(scope, pool);
    multiplyMatrices(columns, columns, target, { left: 'transpose' });
  }

  protected append({ pivots }: Block): void {
    using scope = new Scope();
    const samples = this.#samples;
    const q = formQ(scope, factorQr(scope, this.#gather(scope, pivots)));
    const block = submatrix(this.#factor.next(pivots.length), 0, 0, samples.columns, pivots.length);
    multiplyMatrices(samples, q, block, { left: 'transpose' });
    multiplyMatrices(q, block, samples, { right: 'transpose', alpha: -1, beta: 1 });
    pivots.forEach((atom, k) => {
      samples.data.fill(0, atom * samples.rows, (atom + 1) * samples.rows);
      for (let l = k + 1; l < pivots.length; l++) block.data[l * block.stride + atom] = 0;
    });
    this.#factor.columns += pivots.length;
    this.#measure(false);
  }

  #gather(scope: Scope, atoms: ArrayLike<number>): Matrix {
    const { data, rows } = this.#samples;
    const chosen = scope.allocate(Float64Array, rows * atoms.length);
    for (let i = 0; i < atoms.length; i++) chosen.set(data.subarray(atoms[i] * rows, (atoms[i] + 1) * rows), i * rows);
    return asMatrix(chosen, rows, atoms.length, false);
  }

  #measure(normalizes: boolean): void {
    const { data: columns, rows, columns: count } = this.#samples;
    kernels.double.columnNorms(
      { columns, squares: this.residuals, count, chunk: COLUMNS_IN_TASK, rows, normalizes },
      tasksFor(count, COLUMNS_IN_TASK),
    );
  }
}
