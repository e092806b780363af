import { sumOfProducts } from '@offgrid/core-wasm/internal';

/** Takes from `vector` its part along each unit vector of the basis in turn, and returns those parts. */
function removeParts(vector: Float64Array, basis: readonly Float64Array[]): number[] {
  return basis.map((unit) => {
    const part = sumOfProducts(unit, vector);
    for (let i = 0; i < vector.length; i++) vector[i] -= part * unit[i];
    return part;
  });
}

/**
 * For each target, the combination of the columns that comes nearest to it. Both arguments are overwritten.
 *
 * Modified Gram–Schmidt, carried on through the targets, leaves a residual as small as Householder's (Björck, 1967).
 */
export function leastSquares(columns: readonly Float64Array[], targets: readonly Float64Array[]): number[][] {
  const triangle = columns.map((column, j) => {
    const parts = removeParts(column, columns.slice(0, j));
    const norm = Math.sqrt(sumOfProducts(column, column));
    for (let i = 0; i < column.length; i++) column[i] /= norm;
    return [...parts, norm];
  });
  return targets.map((target) => {
    const solution = removeParts(target, columns);
    for (let j = columns.length - 1; j >= 0; j--) {
      solution[j] /= triangle[j][j];
      for (let i = 0; i < j; i++) solution[i] -= triangle[j][i] * solution[j];
    }
    return solution;
  });
}
