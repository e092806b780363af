import { kernels } from '../kernels/kernels.js';
import { Scope } from '../memory/scope.js';
import { requireConverged, requireFiniteMatrix, requireRightSide, requireSquare, workspace } from './lapack-call.js';
import { copyMatrix, zeroMatrix, type Matrix } from './matrix.js';

const TASK = 'an eigenvalue problem';

/**
 * The eigenvalues of a square matrix, as interleaved complex numbers. Those of a real matrix are exactly real or in
 * exact conjugate pairs, the upper one first. A is destroyed.
 */
export function eigenvalues(scope: Scope, a: Matrix): Float64Array {
  return solveEigenproblem(scope, a, null);
}

/** As `eigenvalues`, with the right eigenvectors as complex columns of length 1. */
export function eigenvectors(scope: Scope, a: Matrix): { values: Float64Array; vectors: Matrix } {
  const n = a.rows;
  const vectors = zeroMatrix(scope, n, n, true);
  if (a.isComplex) return { values: solveEigenproblem(scope, a, vectors.data), vectors };

  // LAPACK gives the real and imaginary parts of a conjugate pair's vectors in the pair's two columns.
  using scratch = new Scope();
  const packed = scratch.allocate(Float64Array, n * n);
  const values = solveEigenproblem(scope, a, packed);
  for (let j = 0; j < n; j++) {
    const sign = Math.sign(values[2 * j + 1]);
    const first = (sign < 0 ? j - 1 : j) * n;
    for (let i = 0; i < n; i++) {
      vectors.data[2 * (i + j * n)] = packed[first + i];
      if (sign) vectors.data[2 * (i + j * n) + 1] = sign * packed[first + n + i];
    }
  }
  return { values, vectors };
}

/**
 * The ascending eigenvalues of a Hermitian matrix, read from its lower half. A is overwritten, with the orthonormal
 * eigenvectors if they are wanted.
 */
export function hermitianEigenvalues(scope: Scope, a: Matrix, hasVectors: boolean = false): Float64Array {
  requireSquare(a);
  requireFiniteMatrix(a, TASK);
  using scratch = new Scope();
  const values = scope.allocate(Float64Array, a.rows);
  const space = workspace(scratch, a.rows, 3 * a.rows);
  kernels.double.denseHermitian({ a, values, hasVectors, space }, 1);
  requireConverged(space, TASK);
  return values;
}

/**
 * The λ with A x = λ B x, by the complex QZ algorithm, each as a ratio of interleaved complex numbers. Where B is
 * singular, some denominators are zero or tiny. A and B are kept.
 */
export function generalizedEigenvalues(
  scope: Scope,
  a: Matrix,
  b: Matrix,
): { numerators: Float64Array; denominators: Float64Array } {
  using scratch = new Scope();
  [a, b] = [a, b].map((matrix) => {
    requireSquare(matrix);
    requireFiniteMatrix(matrix, TASK);
    return copyMatrix(scratch, matrix, 'plain', true);
  });
  requireRightSide(a, b);
  const numerators = scope.allocate(Float64Array, 2 * a.rows);
  const denominators = scope.allocate(Float64Array, 2 * a.rows);
  const space = workspace(scratch, a.rows, 8 * a.rows);
  kernels.double.densePencil({ a, b, numerators, denominators, space }, 1);
  requireConverged(space, TASK);
  return { numerators, denominators };
}

function solveEigenproblem(scope: Scope, a: Matrix, vectors: Float64Array | null): Float64Array {
  requireSquare(a);
  requireFiniteMatrix(a, TASK);
  using scratch = new Scope();
  const n = a.rows;
  const values = scope.allocate(Float64Array, 2 * n);
  if (n === 0) return values;
  const space = workspace(scratch, n, 2 * n);
  kernels.double.denseEigen({ a, values, vectors, space }, 1);
  requireConverged(space, TASK);
  if (a.isComplex) return values;

  // For a real matrix LAPACK gives all the real parts, and then all the imaginary ones.
  const parts = values.slice();
  for (let j = 0; j < n; j++) {
    values[2 * j] = parts[j];
    values[2 * j + 1] = parts[n + j];
  }
  return values;
}
