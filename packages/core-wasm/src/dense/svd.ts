import { kernels } from '../kernels/kernels.js';
import { Scope } from '../memory/scope.js';
import { requireConverged, requireFiniteMatrix, workspace } from './lapack-call.js';
import { copyMatrix, copyMatrixInto, submatrix, zeroMatrix, type Matrix } from './matrix.js';
import { applyQ, factorQr, formR } from './qr.js';

/** A = U diag(values) Vᴴ. U and V have min(rows, columns) columns, or none if they were not asked for. */
export interface Svd {
  /** Descending. */
  readonly values: Float64Array;
  readonly u: Matrix;
  readonly v: Matrix;
}

export type SingularVectors = 'both' | 'left' | 'right' | 'none';

const mirrored = { both: 'both', left: 'right', right: 'left', none: 'none' } as const;

/** The thin singular value decomposition, by divide and conquer. A is destroyed. */
export function svd(scope: Scope, a: Matrix, vectors: SingularVectors = 'both'): Svd {
  using scratch = new Scope();
  if (a.rows < a.columns) {
    const { values, u, v } = svd(scope, copyMatrix(scratch, a, 'adjoint'), mirrored[vectors]);
    return { values, u: v, v: u };
  }
  requireFiniteMatrix(a, 'a singular value decomposition');
  const n = a.columns;
  const values = scope.allocate(Float64Array, n);
  const u = zeroMatrix(scope, a.rows, vectors === 'both' || vectors === 'left' ? n : 0, a.isComplex);
  const v = zeroMatrix(scope, n, vectors === 'both' || vectors === 'right' ? n : 0, a.isComplex);
  if (n === 0) return { values, u, v };

  // A tall matrix has the singular values of its R, which costs half as much to find as its bidiagonal form.
  const factors = a.rows > 1.5 * n ? factorQr(scratch, a) : undefined;
  const core = factors ? formR(scratch, factors) : a;
  const coreU = factors ? zeroMatrix(scratch, n, u.columns, a.isComplex) : u;
  // Divide and conquer needs 3n² reals for vectors, beside the two n × n matrices that it makes.
  const space = workspace(scratch, core.rows + n, (vectors === 'none' ? 0 : 5 * n * n) + 8 * n, 8 * n);
  const scalars = scratch.allocate(Float64Array, 4 * n);
  kernels.double.denseSvd({ a: core, u: coreU, v, values, scalars, space }, 1);
  requireConverged(space, 'a singular value decomposition');
  if (factors) {
    copyMatrixInto(coreU, submatrix(u, 0, 0, n, u.columns));
    applyQ(factors, u);
  }
  return { values, u, v };
}
