import {
  Scope,
  asMatrix,
  multiplyMatrices,
  solveTriangular,
  submatrix,
  type Matrix,
} from '@offgrid/core-wasm/internal';

/** The columns in a panel. */
const WIDTH = 128;

/** A tall matrix in the module that gains columns, with no copying and no guess of how many. */
export class Panels {
  /** A multiple of 8. Rows past the last atom are zero. */
  readonly rows: number;
  columns = 0;
  readonly #scope: Scope;
  readonly #panels: Matrix[] = [];

  constructor(scope: Scope, count: number) {
    this.#scope = scope;
    this.rows = 8 * Math.ceil(count / 8);
  }

  /** The most columns that `next` can give. */
  get room(): number {
    return WIDTH - (this.columns % WIDTH);
  }

  /** The place for more columns, which count once `columns` is raised. */
  next(count: number): Matrix {
    const { rows, columns } = this;
    const panel = (this.#panels[Math.floor(columns / WIDTH)] ??= this.#allocate());
    const block = submatrix(panel, 0, columns % WIDTH, rows, count);
    for (let k = 1; k <= count; k++) block.data.fill(0, k * rows - 8, k * rows);
    return block;
  }

  /** Some rows, each as a column. */
  gather(scope: Scope, rows: ArrayLike<number>): Matrix {
    const { columns } = this;
    const data = scope.allocate(Float64Array, rows.length * columns);
    for (let k = 0; k < columns; k++) {
      const source = this.#panels[Math.floor(k / WIDTH)].data;
      const start = (k % WIDTH) * this.rows;
      for (let i = 0; i < rows.length; i++) data[i * columns + k] = source[start + rows[i]];
    }
    return asMatrix(data, columns, rows.length, false);
  }

  /** target += α A B */
  addProduct(alpha: number, b: Matrix, target: Matrix): void {
    this.#forEach((panel, first) => {
      multiplyMatrices(panel, submatrix(b, first, 0, panel.columns, b.columns), target, { alpha, beta: 1 });
    });
  }

  /** Aᵀ x */
  transposeTimes(scope: Scope, x: Float64Array): Matrix {
    using scratch = new Scope();
    const padded = scratch.allocate(Float64Array, this.rows).fill(0);
    padded.set(x);
    const product = asMatrix(scope.allocate(Float64Array, this.columns), this.columns, 1, false);
    this.#forEach((panel, first) => {
      const part = submatrix(product, first, 0, panel.columns, 1);
      multiplyMatrices(panel, asMatrix(padded, this.rows, 1, false), part, { left: 'transpose' });
    });
    return product;
  }

  /** The y with A[pivots]ᵀ y = Aᵀ x, where those rows make a lower triangle. */
  solveOnPivots(pivots: readonly number[], x: Float64Array): Float64Array {
    using scope = new Scope();
    const solution = this.transposeTimes(scope, x);
    if (pivots.length > 0) solveTriangular(this.gather(scope, pivots), 'upper', solution);
    return new Float64Array(solution.data);
  }

  #allocate(): Matrix {
    const columns = Math.min(WIDTH, this.rows);
    return asMatrix(this.#scope.allocate(Float64Array, this.rows * columns), this.rows, columns, false);
  }

  #forEach(action: (panel: Matrix, first: number) => void): void {
    for (let first = 0; first < this.columns; first += WIDTH) {
      action(submatrix(this.#panels[first / WIDTH], 0, 0, this.rows, Math.min(WIDTH, this.columns - first)), first);
    }
  }
}
