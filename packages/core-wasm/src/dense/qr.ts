import { kernels } from '../kernels/kernels.js';
import { Scope } from '../memory/scope.js';
import { requireRightSide, workspace } from './lapack-call.js';
import { copyMatrix, entryWidth, identityMatrix, submatrix, type Matrix } from './matrix.js';

/** A = QR, with R in the upper half of `a` and Q as Householder reflections below it. */
export interface QrFactors {
  readonly a: Matrix;
  readonly scalars: Float64Array;
}

/** Overwrites a matrix of any shape with its QR factors, without pivoting. */
export function factorQr(scope: Scope, a: Matrix): QrFactors {
  using scratch = new Scope();
  const scalars = scope.allocate(Float64Array, 2 * Math.min(a.rows, a.columns));
  kernels.double.denseQr({ a, scalars, space: workspace(scratch, a.columns) }, 1);
  return { a, scalars };
}

/** Overwrites B with QB or QᴴB, for the full square Q. */
export function applyQ({ a, scalars }: QrFactors, b: Matrix, operation: 'plain' | 'adjoint' = 'plain'): void {
  requireRightSide(a, b);
  using scratch = new Scope();
  const space = workspace(scratch, b.columns);
  kernels.double.denseReflect({ a, b, scalars, isAdjoint: operation === 'adjoint', space }, 1);
}

/** The first min(rows, columns) columns of Q. */
export function formQ(scope: Scope, factors: QrFactors): Matrix {
  const { rows, columns, isComplex } = factors.a;
  const q = identityMatrix(scope, rows, Math.min(rows, columns), isComplex);
  applyQ(factors, q);
  return q;
}

/** The first min(rows, columns) rows of R. */
export function formR(scope: Scope, { a }: QrFactors): Matrix {
  const r = copyMatrix(scope, submatrix(a, 0, 0, Math.min(a.rows, a.columns), a.columns));
  const width = entryWidth(r);
  for (let j = 0; j < r.rows; j++) r.data.fill(0, width * (j * r.rows + j + 1), width * (j + 1) * r.rows);
  return r;
}
