import type { Matrix, Scope } from '@offgrid/core-wasm/internal';
import { blankMatrix, columnOf } from '../pursuit/matrices.js';
import { factorInto, solveLower } from '../terms/small-matrices.js';
import { allocateTerms, covarianceOf, inForm, type Terms } from '../terms/terms.js';

/** A Gaussian of height 1. Products add precisions and convolutions add covariances, so it keeps both. */
export interface Atom {
  readonly mean: Float64Array;
  readonly precision: Float64Array;
  readonly covariance: Float64Array;
}

/** The inverse of a positive definite matrix, as (L⁻¹)ᵀ L⁻¹, which is exactly symmetric. */
export function invert(matrix: Float64Array, d: number): Float64Array {
  const [factor, root, inverse] = [0, 1, 2].map(() => new Float64Array(d * d));
  factorInto(matrix, d, factor);
  for (let i = 0; i < d; i++) {
    root[i * d + i] = 1;
    solveLower(factor, d, root, i * d);
    for (let j = 0; j <= i; j++) {
      let sum = 0;
      for (let k = i; k < d; k++) sum += root[i * d + k] * root[j * d + k];
      inverse[i * d + j] = inverse[j * d + i] = sum;
    }
  }
  return inverse;
}

export function atomsOf(terms: Terms): Atom[] {
  const full = inForm(terms, 'full');
  const d = terms.dimension;
  return Array.from(terms.weights, (_, j) => {
    const covariance = covarianceOf(full, j);
    return { mean: terms.means.subarray(j * d, (j + 1) * d), precision: invert(covariance, d), covariance };
  });
}

export function termsFrom(atoms: readonly Atom[], d: number, weights?: ArrayLike<number>): Terms {
  const terms = allocateTerms(atoms.length, d, 'full');
  atoms.forEach(({ mean, covariance }, j) => {
    terms.weights[j] = weights?.[j] ?? 1;
    terms.means.set(mean, j * d);
    terms.covariances.set(covariance, j * d * d);
  });
  return terms;
}

/** As native/molecules/stiffness.c reads them. */
export function packAtoms(scope: Scope, atoms: readonly Atom[], d: number): Matrix {
  const packed = blankMatrix(scope, d + 2 * d * d, atoms.length);
  atoms.forEach(({ mean, precision, covariance }, j) =>
    columnOf(packed, j).set([...mean, ...precision, ...covariance]),
  );
  return packed;
}

export function unpackAtoms(packed: Matrix, d: number): Atom[] {
  return Array.from({ length: packed.columns }, (_, j) => {
    const numbers = new Float64Array(columnOf(packed, j));
    const [mean, precision] = [numbers.subarray(0, d), numbers.subarray(d, d + d * d)];
    return { mean, precision, covariance: numbers.subarray(d + d * d) };
  });
}
