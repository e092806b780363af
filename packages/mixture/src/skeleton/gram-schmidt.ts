import {
  Scope,
  asMatrix,
  copyMatrix,
  copyMatrixInto,
  identityMatrix,
  multiplyMatrices,
} from '@offgrid/core-wasm/internal';
import { solveTriangular, submatrix, zeroMatrix, type Matrix } from '@offgrid/core-wasm/internal';
import { GRAM_NOISE, finishColumns } from './cholesky.js';
import { Panels } from './panels.js';
import { Skeleton, type Block, type Gram } from './skeleton.js';

/**
 * Yang's Algorithm 3: the pivots are made orthonormal, each new function being kept as its coefficients on them. It takes
 * O(r²N + r³) time.
 */
export class GramSchmidtSkeleton extends Skeleton {
  readonly #scope: Scope;
  readonly #gram: Gram;
  /** The inner products of every atom with each pivot. */
  readonly #overlaps: Panels;
  /** Column k holds the coefficients of orthonormal function k. */
  #basis: Matrix;

  constructor(scope: Scope, gram: Gram, importance: Float64Array) {
    const overlaps = new Panels(scope, gram.size);
    super(importance, scope.allocate(Float64Array, overlaps.rows), GRAM_NOISE);
    this.#scope = scope;
    this.#gram = gram;
    this.#overlaps = overlaps;
    this.#basis = zeroMatrix(scope, 0, 0, false);
  }

  project(coefficients: Float64Array): Float64Array {
    using scope = new Scope();
    // The pivots stand for themselves, as in (2.31).
    const others = coefficients.slice();
    for (const atom of this.pivots) others[atom] = 0;
    const components = this.#times(scope, 'transpose', this.#overlaps.transposeTimes(scope, others));
    const { data } = this.#times(scope, 'plain', components);
    return Float64Array.from(this.pivots, (atom, k) => coefficients[atom] + data[k]);
  }

  protected get room(): number {
    return this.#overlaps.room;
  }

  protected fillSchur(scope: Scope, pool: Uint32Array, target: Matrix): void {
    this.#gram.fill(pool, pool, target);
    if (this.pivots.length === 0) return;
    const known = this.#times(scope, 'transpose', this.#overlaps.gather(scope, pool));
    multiplyMatrices(known, known, target, { left: 'transpose', alpha: -1, beta: 1 });
  }

  protected append({ pivots, triangle }: Block): void {
    using scope = new Scope();
    const overlaps = this.#overlaps;
    const [old, rank] = [overlaps.columns, pivots.length];
    const shadows = this.#times(scope, 'plain', this.#times(scope, 'transpose', overlaps.gather(scope, pivots)));

    // Each new atom less its projection, and then these made orthonormal among themselves.
    const added = zeroMatrix(scope, rank, old + rank, false);
    for (let k = 0; k < rank; k++) {
      for (let i = 0; i < old; i++) added.data[i * rank + k] = -shadows.data[k * old + i];
      added.data[(old + k) * rank + k] = 1;
    }
    solveTriangular(asMatrix(scope.copy(Float64Array, triangle), rank, rank, false), 'upper', added, 'transpose');
    const functions = copyMatrix(scope, added, 'transpose');

    const basis = zeroMatrix(this.#scope, old + rank, old + rank, false);
    copyMatrixInto(this.#basis, submatrix(basis, 0, 0, old, old));
    copyMatrixInto(functions, submatrix(basis, 0, old, old + rank, rank));
    this.#scope.free(this.#basis.data);
    this.#basis = basis;

    this.#gram.fill(null, scope.copy(Uint32Array, pivots), overlaps.next(rank));
    overlaps.columns += rank;
    const components = zeroMatrix(scope, overlaps.rows, rank, false);
    overlaps.addProduct(1, functions, components);
    finishColumns(components, identityMatrix(scope, rank, rank, false).data, this.residuals);
  }

  #times(scope: Scope, left: 'plain' | 'transpose', b: Matrix): Matrix {
    const product = zeroMatrix(scope, b.rows, b.columns, false);
    if (b.rows > 0) multiplyMatrices(this.#basis, b, product, { left });
    return product;
  }
}
