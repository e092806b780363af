import { Scope, kernels, zeroMatrix, type Matrix } from '@offgrid/core-wasm/internal';

/** A column whose part outside the span of those before it is smaller than this counts as dependent. */
const RIDGE = 1e-14;

/** A real matrix of zeros that `Triangle.fold` can take: it has a spare row if its rows are odd. */
export function rowBlock(scope: Scope, rows: number, columns: number): Matrix {
  return { ...zeroMatrix(scope, rows + (rows % 2), columns, false), rows };
}

export function columnOf({ data, rows, stride }: Matrix, column: number): Float64Array {
  return data.subarray(column * stride, column * stride + rows);
}

/**
 * The first rows of R in the QR factors of a tall real matrix that arrives a block of rows at a time. The columns past
 * the pivots are right-hand sides.
 */
export class Triangle {
  readonly pivots: number;
  readonly columns: number;
  /** By rows. */
  readonly entries: Float64Array;
  readonly #leftover: Float64Array;

  constructor(scope: Scope, pivots: number, columns: number) {
    this.pivots = pivots;
    this.columns = columns;
    this.entries = scope.allocate(Float64Array, pivots * columns).fill(0);
    this.#leftover = scope.copy(Float64Array, [0]);
  }

  /** The sum of squares of the right-hand sides that lies outside the span of the pivots' columns. */
  get leftover(): number {
    return this.#leftover[0];
  }

  at(row: number, column: number): number {
    return this.entries[row * this.columns + column];
  }

  /** Takes in more rows. What is left in the block's right-hand sides is their part outside that span. */
  fold({ data, rows, stride }: Matrix): void {
    const { pivots, columns } = this;
    if (rows === 0) return;
    if (rows % 2) for (let column = 0; column < columns; column++) data[column * stride + rows] = 0;
    const job = { triangle: this.entries, block: data, leftover: this.#leftover, stride, pivots, columns };
    kernels.double.foldRows({ ...job, rows: rows + (rows % 2) }, 1);
  }

  /** Adds a penalty on each of the first unknowns, in proportion to its column's norm. */
  damp(strength: number, count: number = this.pivots): void {
    using scope = new Scope();
    const block = rowBlock(scope, count, this.columns);
    for (let j = 0; j < count; j++) block.data[j * (block.stride + 1)] = strength * (this.normOf(j) || 1);
    this.fold(block);
  }

  /** Makes the first unknowns solvable if their columns are dependent. */
  regularize(count: number = this.pivots): void {
    for (let j = 0; j < count; j++) {
      if (Math.abs(this.at(j, j)) <= 10 * RIDGE * this.normOf(j)) return this.damp(RIDGE, count);
    }
  }

  normOf(column: number): number {
    return Math.sqrt(this.squaresOf(column, 0, Math.min(column + 1, this.pivots)));
  }

  squaresOf(column: number, firstRow: number, endRow: number): number {
    let sum = 0;
    for (let row = firstRow; row < endRow; row++) sum += this.at(row, column) * this.at(row, column);
    return sum;
  }

  /** The least-squares fit of one column by the first `count`. */
  solve(column: number, count: number = this.pivots): Float64Array {
    const { entries, columns } = this;
    const x = new Float64Array(count);
    for (let i = count - 1; i >= 0; i--) {
      let rest = entries[i * columns + column];
      for (let j = i + 1; j < count; j++) rest -= entries[i * columns + j] * x[j];
      x[i] = entries[i * columns + i] === 0 ? 0 : rest / entries[i * columns + i];
    }
    return x;
  }

  /** The standard deviation of Σ gᵢ xᵢ, when every row has noise of standard deviation 1. */
  deviationOf(gradient: Float64Array): number {
    const y = gradient.slice();
    for (let i = 0; i < this.pivots; i++) {
      for (let j = 0; j < i; j++) y[i] -= this.at(j, i) * y[j];
      y[i] /= this.at(i, i);
    }
    return y.every(Number.isFinite) ? Math.hypot(...y) : Infinity;
  }
}
