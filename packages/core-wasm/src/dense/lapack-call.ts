import type { Jobs } from '../generated/jobs.js';
import type { Scope } from '../memory/scope.js';
import { OffgridError } from '../offgrid-error.js';
import { entryWidth, type Matrix } from './matrix.js';

export type Workspace = Jobs['denseQr']['space'] & { info: Int32Array };

/** Enough scratch space for any blocked routine on vectors of this length, with the extras that one asks for. */
export function workspace(scope: Scope, length: number, reals: number = 0, integers: number = 0): Workspace {
  // A panel of 16 columns on each side, their triangle, and the windows of the QR algorithm.
  const entries = 40 * length + 8192;
  return {
    work: scope.allocate(Float64Array, 2 * entries),
    length: entries,
    reals: scope.allocate(Float64Array, reals),
    integers: scope.allocate(Int32Array, integers).fill(0),
    info: scope.copy(Int32Array, [0]),
  };
}

/** LAPACK's iterations can stall or trap on NaN, so none may reach them. */
export function requireFiniteMatrix(a: Matrix, task: string): void {
  const width = entryWidth(a);
  // A product with zero is NaN for exactly the numbers that are not finite.
  let zero = 0;
  for (let j = 0; j < a.columns; j++) {
    for (let i = width * j * a.stride, end = i + width * a.rows; i < end; i++) zero += a.data[i] * 0;
  }
  if (zero !== 0) throw new OffgridError('not-converged', `${task} met a number that is not finite; rescale the data`);
}

export function requireConverged({ info }: Workspace, task: string): void {
  if (info[0] !== 0) throw new OffgridError('not-converged', `${task} did not converge; rescale the data`);
}

export function requireSquare(a: Matrix): void {
  if (a.rows !== a.columns) throw new Error('the matrix is not square');
}

/** Throws unless B can stand on the right of A X = B. */
export function requireRightSide(a: Matrix, b: Matrix): void {
  if (a.rows !== b.rows || a.isComplex !== b.isComplex) throw new Error('the right side does not fit the matrix');
}
