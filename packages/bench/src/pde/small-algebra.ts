import { Scope, asMatrix, hermitianEigenvalues, sumOfProducts } from '@offgrid/core-wasm/internal';
import type { GaussianMixture } from '@offgrid/mixture';

export type Rows = readonly (readonly number[])[];

/** A term of a mixture, with the principal axes of its covariance. */
export interface Term {
  readonly weight: number;
  readonly mean: readonly number[];
  readonly covariance: Rows;
  readonly precision: Rows;
  readonly axes: Rows;
  readonly variances: readonly number[];
}

export function range(count: number): number[] {
  return Array.from({ length: count }, (_, i) => i);
}

export function quadratic(matrix: Rows, x: readonly number[]): number {
  let sum = 0;
  for (let k = 0; k < x.length; k++) sum += x[k] * sumOfProducts(matrix[k], x);
  return sum;
}

/** The terms of a mixture with full covariances. */
export function listTerms({ dimension: d, weights, means, covariances }: GaussianMixture): Term[] {
  const rows = (data: ArrayLike<number>, start: number): Rows =>
    range(d).map((i) => range(d).map((k) => data[start + i * d + k]));
  return Array.from(weights, (weight, j) => {
    using scope = new Scope();
    const covariance = rows(covariances.data, j * d * d);
    const matrix = asMatrix(scope.copy(Float64Array, covariance.flat()), d, d, false);
    const variances = [...hermitianEigenvalues(scope, matrix, true)];
    const axes = rows(matrix.data, 0);
    const precision = range(d).map((i) =>
      range(d).map((k) => axes.reduce((sum, axis, l) => sum + (axis[i] * axis[k]) / variances[l], 0)),
    );
    return { weight, mean: [...means.data.subarray(j * d, (j + 1) * d)], covariance, precision, axes, variances };
  });
}
