import {
  asMatrix,
  multiplyMatrices,
  shapeAfter,
  solveTriangular,
  type Matrix,
  type ProductOptions,
  type Scope,
} from '@offgrid/core-wasm/internal';

/** A real matrix that holds whatever the memory held. */
export function blankMatrix(scope: Scope, rows: number, columns: number): Matrix {
  return asMatrix(scope.allocate(Float64Array, rows * columns), rows, columns, false);
}

export function productOf(scope: Scope, a: Matrix, b: Matrix, options: ProductOptions = {}): Matrix {
  const [[rows], [, columns]] = [shapeAfter(a, options.left ?? 'plain'), shapeAfter(b, options.right ?? 'plain')];
  const product = blankMatrix(scope, rows, columns);
  multiplyMatrices(a, b, product, options);
  return product;
}

export function columnOf({ data, rows, stride }: Matrix, column: number): Float64Array {
  return data.subarray(column * stride, column * stride + rows);
}

export function pickColumns(scope: Scope, a: Matrix, columns: readonly number[]): Matrix {
  const picked = blankMatrix(scope, a.rows, columns.length);
  columns.forEach((column, i) => columnOf(picked, i).set(columnOf(a, column)));
  return picked;
}

export function joinColumns(scope: Scope, a: Matrix, b: Matrix): Matrix {
  const joined = blankMatrix(scope, a.rows, a.columns + b.columns);
  for (let j = 0; j < joined.columns; j++)
    columnOf(joined, j).set(j < a.columns ? columnOf(a, j) : columnOf(b, j - a.columns));
  return joined;
}

/** Overwrites B with the solution of L Lᵀ X = B. */
export function solveFactored(factor: Matrix, b: Matrix): Matrix {
  solveTriangular(factor, 'lower', b);
  solveTriangular(factor, 'lower', b, 'transpose');
  return b;
}
