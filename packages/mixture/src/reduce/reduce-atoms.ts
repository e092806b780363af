import type { Input } from '@offgrid/core-wasm';
import {
  Scope,
  checkOptions,
  clamp,
  invalidArgument,
  largestMagnitude,
  progressOptionNames,
  quote,
} from '@offgrid/core-wasm/internal';
import { readRealVector, startProgress, type ProgressOptions } from '@offgrid/core-wasm/internal';
import { CholeskySkeleton, GRAM_NOISE } from '../skeleton/cholesky.js';
import type { Gram } from '../skeleton/skeleton.js';
import { readOneEach } from '../terms/read-terms.js';
import { readMixtureTolerance } from './options.js';

export interface ReduceAtomsOptions extends ProgressOptions {
  /** A bound on the error's norm, relative to the sum's. Default: 1e-6. */
  tolerance?: number;
}

export interface ReducedAtoms {
  /** The atoms that are kept, most important first. */
  indices: number[];
  /** Their new weights. */
  weights: Float64Array;
  /** A bound on the relative error. It exceeds the tolerance only where rounding allowed no proof of less. */
  error: number;
}

/** Rounding hides distances below the root of `GRAM_NOISE`. */
const FLOOR = 1e-7;

/**
 * Shortens Σ wⱼ gⱼ, where the atoms gⱼ are anything with a real inner product: functions, vectors or signals. For r atoms
 * kept of N, it asks for O(rN) inner products.
 *
 * @example
 * // Σ wⱼ exp(−pⱼ t) on t > 0
 * const { indices, weights } = reduceAtoms(w, (i, j) => 1 / (p[i] + p[j]));
 */
export function reduceAtoms(
  weights: Input,
  innerProduct: (i: number, j: number) => number,
  options: ReduceAtomsOptions = {},
): ReducedAtoms {
  checkOptions(options, ['tolerance', ...progressOptionNames], 'reduceAtoms');
  const tolerance = readMixtureTolerance(options.tolerance);
  if (tolerance < FLOOR) {
    throw invalidArgument(
      `tolerance is ${tolerance}, below the floor of ${FLOOR}, since inner products halve the digits; ask for less`,
    );
  }
  const given = readOneEach(weights, 'weights', readRealVector(weights, 'weights').length, 'atoms');
  if (typeof innerProduct !== 'function')
    throw invalidArgument(`innerProduct must be a function, but is ${quote(innerProduct)}`);
  const report = startProgress(options);

  using scope = new Scope();
  const norms = given.map((_, j) => normOf(innerProduct, j));
  const coefficients = given.map((weight, j) => weight * norms[j]);
  const sizes = coefficients.map(Math.abs);
  const skeleton = new CholeskySkeleton(scope, gramOf(innerProduct, norms), sizes);
  const total = sizes.reduce((a, b) => a + b, 0);
  let error = total && Infinity;
  while (error > tolerance && skeleton.grow(0)) {
    // The triangle inequality. What rounding hides of an atom's distance is taken at its largest.
    const worths = skeleton.worths();
    const losses = worths.map((worth, j) => Math.max(worth, Math.sqrt(GRAM_NOISE) * sizes[j]));
    for (const atom of skeleton.pivots) losses[atom] = 0;
    error = losses.reduce((a, b) => a + b, 0) / skeleton.projectedNorm(coefficients) || 0;
    report(clamp(Math.log(largestMagnitude(worths) / largestMagnitude(sizes)) / Math.log(FLOOR), 0, 1));
  }
  report(1);
  const indices = skeleton.pivots;
  return { indices, weights: skeleton.project(coefficients).map((c, k) => c / norms[indices[k]]), error };
}

function normOf(innerProduct: (i: number, j: number) => number, j: number): number {
  const square = innerProduct(j, j);
  if (Number.isFinite(square) && square >= 0) return Math.sqrt(square);
  throw invalidArgument(`innerProduct(${j}, ${j}) is ${quote(square)}; a squared norm must be finite and not negative`);
}

function gramOf(innerProduct: (i: number, j: number) => number, norms: Float64Array): Gram {
  const cosine = (i: number, j: number): number => {
    if (i === j || norms[i] === 0 || norms[j] === 0) return Number(i === j);
    const product = innerProduct(i, j);
    const ratio = typeof product === 'number' ? product / norms[i] / norms[j] : NaN;
    if (Math.abs(ratio) <= 1 + 1e-6) return ratio;
    throw invalidArgument(
      `innerProduct(${i}, ${j}) is ${quote(product)}, but the two norms allow at most ${norms[i] * norms[j]}; ` +
        'it must be positive definite',
    );
  };
  return {
    size: norms.length,
    fill(rows, columns, { data, stride }): void {
      const count = rows?.length ?? norms.length;
      columns.forEach((j, column) => {
        for (let row = 0; row < count; row++) data[column * stride + row] = cosine(rows ? rows[row] : row, j);
      });
    },
  };
}
