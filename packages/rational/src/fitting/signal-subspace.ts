import type { Complex } from '@offgrid/core-wasm';
import { Scope, asMatrix, copyMatrix, eigenvalues, multiplyMatrices } from '@offgrid/core-wasm/internal';
import { submatrix, svd, zeroMatrix, type Matrix } from '@offgrid/core-wasm/internal';
import type { Hankel } from './hankel.js';
import { listComplex } from './numbers.js';
import { OrthonormalColumns } from './orthonormal-columns.js';

export interface Spectrum {
  /** The leading singular values. The last few are too low until more steps are taken. */
  readonly values: Float64Array;
  /** Entry r is the sum of the squares of all the singular values from number r on, those not yet found too. */
  readonly tails: Float64Array;
}

/** Park and Miller's generator. */
const RANDOM = { factor: 48271, modulus: 2 ** 31 - 1 };

/**
 * The leading left singular vectors of a Hankel matrix, by Golub–Kahan bidiagonalisation. They span the sampled
 * exponentials, and k of them cost O(k n log n + k² n).
 */
export class SignalSubspace {
  readonly hankel: Hankel;
  readonly #left: OrthonormalColumns;
  readonly #right: OrthonormalColumns;
  readonly #diagonal: number[] = [];
  readonly #above: number[] = [];
  /** H times a random vector. Its part outside the subspace measures the rest of H, with no cancellation. */
  readonly #probe: Float64Array;
  #seed = 1;

  constructor(scope: Scope, hankel: Hankel) {
    this.hankel = hankel;
    this.#left = new OrthonormalColumns(scope, hankel.rows);
    this.#right = new OrthonormalColumns(scope, hankel.columns);
    this.#probe = scope.allocate(Float64Array, 2 * hankel.rows);
    hankel.multiply(this.#randomize(this.#right.candidate()), this.#probe, false);
    this.#randomize(this.#right.candidate());
    this.#accept(this.#right);
  }

  get steps(): number {
    return this.#diagonal.length;
  }

  get isComplete(): boolean {
    return this.steps === this.hankel.columns;
  }

  extendTo(steps: number, poll?: () => void): void {
    const [left, right] = [this.#left, this.#right];
    while (this.steps < steps && !this.isComplete) {
      this.hankel.multiply(right.column(this.steps), left.candidate(), false);
      this.#diagonal.push(this.#accept(left));
      if (this.isComplete) return;
      this.hankel.multiply(left.column(this.steps - 1), right.candidate(), true);
      this.#above.push(this.#accept(right));
      poll?.();
    }
  }

  spectrum(): Spectrum {
    using scope = new Scope();
    const values = svd(scope, this.#bidiagonal(scope), 'none').values.slice();
    const tails = new Float64Array(this.steps + 1);
    this.#left.candidate().set(this.#probe);
    if (!this.isComplete) tails[this.steps] = this.#left.orthonormalize()[2 * this.steps] ** 2;
    for (let r = this.steps - 1; r >= 0; r--) tails[r] = tails[r + 1] + values[r] ** 2;
    return { values, tails };
  }

  /**
   * The ratios γ of the exponentials γᵏ that span the leading `rank` vectors: the eigenvalues of the matrix that shifts
   * those vectors by one sample (Kung's method). For real samples they are real, or in exact conjugate pairs.
   */
  nodes(rank: number): Complex[] {
    if (rank === 0) return [];
    using scope = new Scope();
    const { rows, isReal } = this.hankel;
    const mixture = submatrix(svd(scope, this.#bidiagonal(scope), 'left').u, 0, 0, this.steps, rank);
    const vectors = zeroMatrix(scope, rows, rank, true);
    const asReal = ({ data, columns }: Matrix): Matrix => asMatrix(data, 2 * rows, columns, false);
    multiplyMatrices(asReal(this.#left.matrix), mixture, asReal(vectors));

    const shift = zeroMatrix(scope, rank, rank, true);
    const [early, late] = [0, 1].map((first) => submatrix(vectors, first, 0, rows - 1, rank));
    multiplyMatrices(early, late, shift, { left: 'adjoint' });
    // Without its last row u, the vectors' Gram matrix is I − uᴴu, whose inverse is I + uᴴu / (1 − |u|²).
    const last = copyMatrix(scope, submatrix(vectors, rows - 1, 0, 1, rank));
    const turned = zeroMatrix(scope, 1, rank, true);
    multiplyMatrices(last, shift, turned);
    const slack = 1 - Math.hypot(...last.data) ** 2;
    // With no slack, one vector is the last sample alone. Its ratio is infinite, and a large one must stand in.
    const [factor, alpha] = slack > 4 * Number.EPSILON ? [turned, 1 / slack] : [last, 1e8];
    multiplyMatrices(last, factor, shift, { left: 'adjoint', alpha, beta: 1 });
    return listComplex(eigenvalues(scope, copyMatrix(scope, shift, 'plain', !isReal)));
  }

  #bidiagonal(scope: Scope): Matrix {
    const { steps } = this;
    const matrix = zeroMatrix(scope, steps, this.#above.length + 1, false);
    this.#diagonal.forEach((value, k) => (matrix.data[k * (steps + 1)] = value));
    this.#above.forEach((value, k) => (matrix.data[k * (steps + 1) + steps] = value));
    return matrix;
  }

  /** Keeps the candidate, and gives its norm outside the others. If it has none, any new direction will do. */
  #accept(basis: OrthonormalColumns): number {
    const orthonormalize = (): number => basis.orthonormalize()[2 * basis.count];
    const norm = orthonormalize();
    for (let found = norm; found === 0; found = orthonormalize()) this.#randomize(basis.candidate());
    basis.count++;
    return norm;
  }

  /** Real numbers of variance 1, the same in every run. */
  #randomize(vector: Float64Array): Float64Array {
    vector.fill(0);
    for (let i = 0; i < vector.length; i += 2) {
      this.#seed = (this.#seed * RANDOM.factor) % RANDOM.modulus;
      vector[i] = Math.sqrt(12) * (this.#seed / RANDOM.modulus - 0.5);
    }
    return vector;
  }
}
