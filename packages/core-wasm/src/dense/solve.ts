import { kernels } from '../kernels/kernels.js';
import { Scope } from '../memory/scope.js';
import { requireRightSide, requireSquare } from './lapack-call.js';
import { entryWidth, operationCodes, type Matrix, type Operation } from './matrix.js';

export interface LuFactors {
  readonly a: Matrix;
  readonly pivots: Int32Array;
}

/** Overwrites a square matrix with its LU factors. It gives nothing if a pivot is exactly zero. */
export function factorLu(scope: Scope, a: Matrix): LuFactors | undefined {
  requireSquare(a);
  using scratch = new Scope();
  const pivots = scope.allocate(Int32Array, a.rows);
  const info = scratch.allocate(Int32Array, 1);
  kernels.double.denseLu({ a, pivots, info }, 1);
  return info[0] === 0 ? { a, pivots } : undefined;
}

/** Overwrites B with the solution of A X = B. */
export function solveLu({ a, pivots }: LuFactors, b: Matrix, operation: Operation = 'plain'): void {
  requireRightSide(a, b);
  kernels.double.denseLuSolve({ a, b, pivots, operation: operationCodes[operation] }, 1);
}

/** Overwrites a Hermitian matrix, read from its lower half, with L in A = L Lᴴ. False unless it is positive definite. */
export function factorCholesky(a: Matrix): boolean {
  requireSquare(a);
  using scratch = new Scope();
  const info = scratch.allocate(Int32Array, 1);
  kernels.double.denseCholesky({ a, info }, 1);
  const width = entryWidth(a);
  for (let j = 1; j < a.columns; j++) a.data.fill(0, width * j * a.stride, width * (j * a.stride + j));
  return info[0] === 0;
}

/** Overwrites B with the solution of A X = B, where A is taken to be zero outside one half. */
export function solveTriangular(a: Matrix, half: 'lower' | 'upper', b: Matrix, operation: Operation = 'plain'): void {
  requireSquare(a);
  requireRightSide(a, b);
  kernels.double.denseTriangular({ a, b, half: half.charCodeAt(0), operation: operationCodes[operation] }, 1);
}
