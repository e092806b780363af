import { kernels, submatrix, type Matrix, type Scope } from '@offgrid/core-wasm/internal';
import { blankMatrix, columnOf } from './matrices.js';

/** Numbers of the factor that one task reads. */
const TASK_NUMBERS = 1 << 17;

/** A Cholesky factorisation whose pivots the caller picks one by one, with right-hand sides carried along. */
export class Elimination {
  /** A column for each atom: its coordinates along the pivots. */
  readonly factor: Matrix;
  /** A column for each pivot: the right-hand sides' coordinates along it. */
  readonly steps: Matrix;
  /** What each atom would add to the squared norm of the right-hand sides' projections. */
  readonly gains: Float64Array;
  readonly pivots: number[] = [];
  readonly #norms: Float64Array;
  readonly #moments: Matrix;

  /**
   * @param norms The atoms' squared norms. They are overwritten, as the moments are.
   * @param moments A column for each atom: its inner products with the right-hand sides.
   * @param known The rows of the factor that the caller fills, and for which the norms and moments already allow.
   */
  constructor(
    scope: Scope,
    norms: Float64Array,
    moments: Matrix,
    readonly known: number,
    readonly room: number,
  ) {
    this.factor = blankMatrix(scope, known + room, norms.length);
    this.steps = blankMatrix(scope, moments.rows, room);
    this.gains = scope.allocate(Float64Array, norms.length);
    this.#norms = norms;
    this.#moments = moments;
    norms.forEach((norm, i) => (this.gains[i] = columnOf(moments, i).reduce((sum, x) => sum + x * x, 0) / norm));
  }

  /** The atom with the greatest product of gain and weight, or −1 if none is left or there is no room. */
  best(weights: Float64Array): number {
    if (this.pivots.length === this.room) return -1;
    const { gains } = this;
    let best = -1;
    for (let i = 0; i < gains.length; i++) {
      if (this.#norms[i] > 0 && (best < 0 || weights[i] * gains[i] > weights[best] * gains[best])) best = i;
    }
    return best;
  }

  /** Takes an atom as the next pivot, given its column of the Gram matrix. */
  take(pivot: number, column: Float64Array): void {
    const [norms, { data: moments, rows: sides }] = [this.#norms, this.#moments];
    const { data: factor, stride, columns: count } = this.factor;
    const depth = this.known + this.pivots.length;
    const root = Math.sqrt(norms[pivot]);
    const step = columnOf(this.steps, this.pivots.length);
    columnOf(this.#moments, pivot).forEach((moment, k) => (step[k] = moment / root));
    norms[pivot] = 0;
    columnOf(this.factor, pivot).fill(0, depth)[depth] = root;
    const chunk = Math.ceil(TASK_NUMBERS / (depth + sides));
    kernels.double.eliminatePivot(
      { factor, moments, norms, column, step, gains: this.gains, count, chunk, stride, depth, sides, pivot, root },
      Math.ceil(count / chunk),
    );
    this.pivots.push(pivot);
  }

  /** The filled rows of the factor. */
  get filled(): Matrix {
    return submatrix(this.factor, 0, 0, this.known + this.pivots.length, this.factor.columns);
  }
}
