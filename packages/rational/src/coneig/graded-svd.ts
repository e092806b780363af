import { OffgridError } from '@offgrid/core-wasm';
import { Scope, asMatrix, copyMatrixInto, kernels, multiplyMatrices, submatrix } from '@offgrid/core-wasm/internal';
import { zeroMatrix, type Matrix } from '@offgrid/core-wasm/internal';
import { BOTTOM } from './cauchy-factor.js';

export interface GradedSvd {
  /** Descending. */
  readonly values: number[];
  /** The right singular vectors, as columns. */
  readonly vectors: Matrix;
}

const MOST_SWEEPS = 60;

/** WᵀW. It is symmetric, so only the lower half is multiplied out. */
export function symmetricSquare(scope: Scope, w: Matrix): Matrix {
  const n = w.columns;
  const square = zeroMatrix(scope, n, n, true);
  const step = Math.max(32, 4 * Math.ceil(n / 24));
  for (let j = 0; j < n; j += step) {
    const count = Math.min(step, n - j);
    const [left, right] = [submatrix(w, 0, j, w.rows, count), submatrix(w, 0, j, w.rows, n - j)];
    multiplyMatrices(left, right, submatrix(square, j, j, count, n - j), { left: 'transpose' });
    if (j + count === n) break;
    const rest = n - j - count;
    copyMatrixInto(
      submatrix(square, j, j + count, count, rest),
      submatrix(square, j + count, j, rest, count),
      'transpose',
    );
  }
  return square;
}

/**
 * The rows of R in a pivoted QR of a square complex matrix, conjugated, as columns, until what is left is below `floor`.
 * They span its leading right singular vectors. The matrix is destroyed.
 */
export function pivotedRows(scope: Scope, matrix: Matrix, floor: number): Matrix {
  using scratch = new Scope();
  const order = matrix.rows;
  const rows = scope.allocate(Float64Array, 2 * order * order);
  const squares = scratch.allocate(Float64Array, order);
  const isDone = scratch.allocate(Uint8Array, order).fill(0);
  const rank = scratch.allocate(Uint32Array, 1);
  floor = Math.max(floor, BOTTOM);
  kernels.double.gradedQr({ matrix: matrix.data, rows, squares, isDone, rank, order, floor }, 1);
  return asMatrix(rows, order, rank[0], true);
}

/**
 * The SVD of a square complex matrix D M D, where D is diagonal and steeply graded, to a relative `accuracy` in every
 * value and every entry of a vector. Values near or below `floor` are left out. The matrix is destroyed.
 */
export function gradedSvd(scope: Scope, matrix: Matrix, floor: number, accuracy: number, poll?: () => void): GradedSvd {
  using scratch = new Scope();
  const order = matrix.rows;
  const { data: columns, columns: count } = pivotedRows(scratch, matrix, floor);
  const squares = scratch.allocate(Float64Array, order);
  const changed = scratch.allocate(Uint32Array, count + 1).fill(0);
  for (let sweep = 1; changed[count] === sweep - 1; sweep++) {
    if (sweep > MOST_SWEEPS)
      throw new OffgridError('not-converged', 'the Jacobi rotations did not settle; raise the cutoff');
    // Should rounding keep a pair from ever passing the test, the test eases.
    const threshold = accuracy * 2 ** Math.max(0, sweep - 20);
    kernels.double.jacobiSweep({ columns, squares, changed, length: order, count, sweep, threshold }, 1);
    poll?.();
  }

  const ranking = Array.from({ length: count }, (_, j) => j).sort((a, b) => squares[b] - squares[a]);
  const values = ranking.map((j) => Math.sqrt(squares[j]));
  const vectors = zeroMatrix(scope, order, count, true);
  const { data } = vectors;
  ranking.forEach((j, k) => {
    for (let i = 0; i < 2 * order; i++) data[2 * order * k + i] = columns[2 * order * j + i] / values[k];
  });
  return { values, vectors };
}

/** The index after the run of values that starts at `first`, in which each is within a relative `gap` of the last. */
export function endOfCluster(values: readonly number[], first: number, gap: number): number {
  let end = first + 1;
  while (end < values.length && values[end] > values[end - 1] * (1 - gap)) end++;
  return end;
}
