import { kernels } from '../kernels/kernels.js';
import { Scope } from '../memory/scope.js';
import { requireFiniteMatrix, requireRightSide, workspace } from './lapack-call.js';
import { copyMatrix, copyMatrixInto, submatrix, zeroMatrix, type Matrix } from './matrix.js';
import { applyQ, factorQr, formR } from './qr.js';

/**
 * The X of least norm among those that minimise ‖AX − B‖, by QR with column pivoting. Directions in which A is smaller
 * than `cutoff` times its norm count as zero, so scale the columns alike first. A is destroyed, and B is kept.
 */
export function solveLeastSquares(
  scope: Scope,
  a: Matrix,
  b: Matrix,
  cutoff: number = Number.EPSILON,
): { solution: Matrix; rank: number } {
  requireRightSide(a, b);
  for (const matrix of [a, b]) requireFiniteMatrix(matrix, 'a least-squares fit');
  using scratch = new Scope();
  const sides = zeroMatrix(scratch, Math.max(a.rows, a.columns), b.columns, b.isComplex);
  copyMatrixInto(b, submatrix(sides, 0, 0, b.rows, b.columns));

  // Pivoting halves the speed, so a tall matrix is first made square without it.
  if (a.rows > 2 * a.columns) {
    const factors = factorQr(scratch, a);
    applyQ(factors, sides, 'adjoint');
    a = formR(scratch, factors);
  }
  const rank = scratch.allocate(Int32Array, 1);
  const space = workspace(scratch, a.columns + b.columns, 2 * a.columns, a.columns);
  kernels.double.denseLeastSquares({ a, b: sides, cutoff, rank, space }, 1);
  return { solution: copyMatrix(scope, submatrix(sides, 0, 0, a.columns, b.columns)), rank: rank[0] };
}
