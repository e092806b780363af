import { kernels } from '../kernels/kernels.js';
import type { Scope } from '../memory/scope.js';

/**
 * A double-precision matrix in the module. It is column-major, as LAPACK wants it: entry (i, j) is number
 * i + j × `stride`, and a complex entry is two neighbouring doubles.
 */
export interface Matrix {
  readonly data: Float64Array;
  readonly rows: number;
  readonly columns: number;
  readonly stride: number;
  readonly isComplex: boolean;
}

/** How a routine reads a matrix. */
export type Operation = 'plain' | 'transpose' | 'adjoint';

/** The letters by which LAPACK knows them, in ASCII: N, T and C. */
export const operationCodes: Readonly<Record<Operation, number>> = { plain: 78, transpose: 84, adjoint: 67 };

/** The doubles in one entry. */
export function entryWidth({ isComplex }: { isComplex: boolean }): 1 | 2 {
  return isComplex ? 2 : 1;
}

/** Reads an array that is already in the module as a matrix. */
export function asMatrix(data: Float64Array, rows: number, columns: number, isComplex: boolean): Matrix {
  if (data.length < rows * columns * entryWidth({ isComplex })) throw new Error('the array is too short');
  return { data, rows, columns, stride: Math.max(1, rows), isComplex };
}

export function zeroMatrix(scope: Scope, rows: number, columns: number, isComplex: boolean): Matrix {
  const data = scope.allocate(Float64Array, rows * columns * entryWidth({ isComplex })).fill(0);
  return asMatrix(data, rows, columns, isComplex);
}

/** Ones on the diagonal, and zeros elsewhere. */
export function identityMatrix(scope: Scope, rows: number, columns: number, isComplex: boolean): Matrix {
  const identity = zeroMatrix(scope, rows, columns, isComplex);
  for (let i = 0; i < Math.min(rows, columns); i++) identity.data[entryWidth(identity) * i * (rows + 1)] = 1;
  return identity;
}

/** The part of a matrix that starts at (`row`, `column`). It shares the data. */
export function submatrix(a: Matrix, row: number, column: number, rows: number, columns: number): Matrix {
  if (row + rows > a.rows || column + columns > a.columns) throw new Error('the part lies outside the matrix');
  return { ...a, data: a.data.subarray(entryWidth(a) * (row + column * a.stride)), rows, columns };
}

/** The rows and columns of a matrix as an operation reads it. */
export function shapeAfter({ rows, columns }: Matrix, operation: Operation): [rows: number, columns: number] {
  return operation === 'plain' ? [rows, columns] : [columns, rows];
}

/** Copies into a matrix of the right shape. Real entries may become complex; complex ones keep their real parts. */
export function copyMatrixInto(source: Matrix, target: Matrix, operation: Operation = 'plain'): void {
  const [rows, columns] = shapeAfter(source, operation);
  if (rows !== target.rows || columns !== target.columns) throw new Error('the matrices differ in shape');
  kernels.double.denseCopy({ source, target, operation: operationCodes[operation] }, 1);
}

/** A copy with no gaps between its columns. */
export function copyMatrix(
  scope: Scope,
  a: Matrix,
  operation: Operation = 'plain',
  isComplex: boolean = a.isComplex,
): Matrix {
  const [rows, columns] = shapeAfter(a, operation);
  const data = scope.allocate(Float64Array, rows * columns * entryWidth({ isComplex }));
  const copy = asMatrix(data, rows, columns, isComplex);
  copyMatrixInto(a, copy, operation);
  return copy;
}
