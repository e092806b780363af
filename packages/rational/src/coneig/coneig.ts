import type { Input, NDArray } from '@offgrid/core-wasm';
import { Scope, checkOptions, copyMatrix, hermitianEigenvalues, invalidArgument } from '@offgrid/core-wasm/internal';
import { multiplyMatrices, progressOptionNames, readNumber, startProgress } from '@offgrid/core-wasm/internal';
import { submatrix, zeroMatrix, type Matrix, type ProgressOptions } from '@offgrid/core-wasm/internal';
import { CauchyFactor } from './cauchy-factor.js';
import { endOfCluster, gradedSvd, symmetricSquare } from './graded-svd.js';
import { countOf, readTerms } from './terms.js';

export interface ConeigOptions extends ProgressOptions {
  /** Only the con-eigenvalues above this are found, which makes the time linear in the poles. Default: 0. */
  cutoff?: number;
}

export interface ConeigResult {
  /** Positive and descending. Repeated poles and zero residues lower the rank, and so give fewer values. */
  values: Float64Array;
  /** `[values, poles]`: row k is the unit vector u with C u = values[k] conj(u). */
  vectors: NDArray<'complex128'>;
}

/** Singular vectors of values that are closer than this are mixed by more than rounding. */
const CLUSTER_GAP = 1e-3;

/**
 * Solves C u = λ conj(u) for the Cauchy matrix Cᵢⱼ = √αᵢ conj(√αⱼ) / (1 − γᵢ conj γⱼ), with γ = exp(−τ). Even the
 * tiniest λ has high relative accuracy. This is the algorithm of Haut and Beylkin (2012).
 *
 * With C = W Wᴴ, the λ are the singular values of the graded matrix G = WᵀW. If G y = λ conj(y), then u = conj(W y).
 *
 * @example
 * const { values } = coneig([1, 1, 1], [1e-20, 1e-10, 1], { cutoff: 1e-12 });
 */
export function coneig(residues: Input, exponents: Input, options: ConeigOptions = {}): ConeigResult {
  checkOptions(options, ['cutoff', ...progressOptionNames], 'coneig');
  const terms = readTerms(residues, exponents);
  const cutoff = options.cutoff === undefined ? 0 : readNumber(options.cutoff, 'cutoff');
  if (cutoff < 0) throw invalidArgument(`cutoff must be at least 0, but is ${cutoff}`);
  const report = startProgress(options);

  using scope = new Scope();
  const factor = new CauchyFactor(scope, terms);
  const least = factor.scaled(cutoff);
  factor.extend(factor.safeTrace(least, Number.EPSILON), () => report(0));
  const square = symmetricSquare(scope, factor.matrix);
  const svd = gradedSvd(scope, copyMatrix(scope, square), 1e-9 * least, 4 * Number.EPSILON, () => report(0.5));
  const values = svd.values.filter((value) => value > least);

  const aligned = alignPhases(scope, square, svd.values, svd.vectors, values.length);
  const vectors = zeroMatrix(scope, countOf(terms), values.length, true);
  multiplyMatrices(factor.matrix, aligned, vectors);
  const data = unitConjugates(vectors);
  report(1);
  return {
    values: Float64Array.from(values, (value) => value / factor.scale / factor.scale),
    vectors: { data, shape: [values.length, countOf(terms)], dtype: 'complex128' },
  };
}

/**
 * Turns the first right singular vectors Y of a symmetric G into ones with G y = λ conj(y). A lone value needs only a
 * phase, but equal ones need their vectors mixed. Both come from the eigenvectors of YᵀGY, written as a real matrix.
 */
function alignPhases(scope: Scope, square: Matrix, values: number[], vectors: Matrix, count: number): Matrix {
  const { rows } = vectors;
  const images = zeroMatrix(scope, rows, values.length, true);
  const aligned = zeroMatrix(scope, rows, values.length, true);
  multiplyMatrices(square, vectors, images);
  for (let first = 0, size: number; first < count; first += size) {
    size = endOfCluster(values, first, CLUSTER_GAP) - first;
    using scratch = new Scope();
    const [y, image, target] = [vectors, images, aligned].map((matrix) => submatrix(matrix, 0, first, rows, size));
    const small = zeroMatrix(scratch, size, size, true);
    multiplyMatrices(y, image, small, { left: 'transpose' });
    const real = zeroMatrix(scratch, 2 * size, 2 * size, false);
    for (let j = 0; j < size; j++) {
      for (let i = 0; i < size; i++) {
        const [re, im] = small.data.subarray(2 * (i + j * size)).slice(0, 2);
        real.data.set([re / values[first], -im / values[first]], 2 * i + 4 * j * size);
        real.data.set([-im / values[first], -re / values[first]], 2 * i + (4 * j + 2) * size);
      }
    }
    hermitianEigenvalues(scratch, real, true);
    for (let j = 0; j < size; j++) {
      const column = 2 * size * (2 * size - 1 - j);
      small.data.set(real.data.subarray(column, column + 2 * size), 2 * size * j);
    }
    multiplyMatrices(y, small, target);
  }
  return submatrix(aligned, 0, 0, rows, count);
}

function unitConjugates({ data, rows, columns }: Matrix): Float64Array {
  const result = new Float64Array(data);
  for (let j = 0; j < columns; j++) {
    const column = result.subarray(2 * rows * j, 2 * rows * (j + 1));
    let squares = 0;
    for (let i = 0; i < column.length; i++) squares += column[i] * column[i];
    const scale = 1 / Math.sqrt(squares);
    for (let i = 0; i < column.length; i++) column[i] *= i % 2 ? -scale : scale;
  }
  return result;
}
