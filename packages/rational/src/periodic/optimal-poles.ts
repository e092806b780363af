import { Scope, kernels, largestMagnitude } from '@offgrid/core-wasm/internal';
import type { Complex } from '@offgrid/core-wasm';
import { CauchyFactor } from '../coneig/cauchy-factor.js';
import { endOfCluster, gradedSvd, symmetricSquare, type GradedSvd } from '../coneig/graded-svd.js';
import { joinArrays, placePoles, type Terms } from '../coneig/terms.js';
import { complexAt, times } from '../fitting/numbers.js';

/** Con-eigenvalues this close count as one that is repeated, as they are for a function with a shorter period. */
const CLUSTER_GAP = 1e-6;
/** The exponent that stands for a pole at 0. */
export const ORIGIN = 700;

/**
 * The con-eigenproblem of a function, solved as far as a reduction needs it. By the theory of Adamyan, Arov and Krein,
 * the function of con-eigenvector m has m zeros in the disc, and those are nearly the best m poles.
 */
export class OptimalPoles {
  /** The con-eigenvalues down to a little below `size`. */
  readonly values: number[];
  /** The exponents of the pivots, the weightiest first. */
  readonly pivots: Float64Array;
  readonly #vectors: GradedSvd['vectors'];

  /**
   * A quick solve keeps only the poles that are not small beside `size`, which is enough unless terms cancel.
   * `guesses` are exponents near the zeros that will be asked for, and make those sharper.
   */
  constructor(
    scope: Scope,
    terms: Terms,
    size: number,
    { isQuick, guesses = new Float64Array(), poll }: { isQuick: boolean; guesses?: Float64Array; poll: () => void },
  ) {
    using scratch = new Scope();
    const exponents = joinArrays(guesses, terms.exponents);
    const residues = joinArrays(new Float64Array(guesses.length), terms.residues);
    const factor = new CauchyFactor(scratch, { residues, exponents }, guesses.length / 2);
    const least = factor.scaled(size);
    factor.extend(isQuick ? 1e-3 * least : factor.safeTrace(least, 1e-4), poll);
    // One more pivot keeps a vector for the first value that is left out.
    factor.extend(0.999 * factor.traces[factor.pivots.length]);
    const square = symmetricSquare(scratch, factor.matrix);
    const { values, vectors } = gradedSvd(scope, square, (isQuick ? 1e-2 : 1e-3) * least, 1e-10, poll);
    this.values = values.map((value) => value / factor.scale / factor.scale);
    this.pivots = new Float64Array(2 * vectors.rows).map((_, i) => exponents[2 * factor.pivots[i >> 1] + (i % 2)]);
    this.#vectors = vectors;
  }

  /** The least count above this one that gives other poles. */
  nextCount(count: number): number {
    return endOfCluster(this.values, count, CLUSTER_GAP);
  }

  /** The exponents of the best `count` poles. Where rounding defeats the theory, there may be more or fewer. */
  find(count: number): Float64Array {
    if (count === 0 || count >= this.#vectors.rows) return this.pivots.slice(0, 2 * count);
    return discZeros(this.pivots, this.#coefficients(Math.min(count, this.values.length)), count, 0);
  }

  /**
   * Most vectors of a repeated value have extra zeros in the disc. The one that is largest at 0 has none, as with
   * Szegő's polynomials, and it is the projection of the basis's values there.
   */
  #coefficients(count: number): Float64Array {
    const { data, rows } = this.#vectors;
    const vector = (k: number): Float64Array => data.subarray(2 * rows * k, 2 * rows * (k + 1));
    if (count === this.values.length) return this.#nullVector();
    const end = this.nextCount(count);
    if (end === count + 1) return vector(count);
    const [atOrigin, sum] = [basisAtOrigin(this.pivots), new Float64Array(2 * rows)];
    for (let k = count; k < end; k++) addProjection(sum, vector(k), atOrigin, 1);
    return sum.some((part) => Math.abs(part) > 1e-250) ? sum : vector(count);
  }

  /** Past the last value that was kept, any vector orthogonal to the others will do. This one ends soonest. */
  #nullVector(): Float64Array {
    const { data, rows, columns } = this.#vectors;
    const vector = new Float64Array(2 * rows);
    vector[2 * columns] = 1;
    for (let pass = 0; pass < 2; pass++) {
      for (let k = 0; k < columns; k++)
        addProjection(vector, data.subarray(2 * rows * k, 2 * rows * (k + 1)), vector, -1);
    }
    return vector;
  }
}

/**
 * Moves poles to where their Blaschke product equals `shift`. That changes the best error by about `shift` times the
 * function's size, and parts any poles that nearly coincide, whose residues would be huge.
 */
export function partPoles(exponents: Float64Array, shift: number): Float64Array {
  const coefficients = new Float64Array(exponents.length + 2);
  coefficients[exponents.length] = 1;
  return discZeros(joinArrays(exponents, Float64Array.of(ORIGIN, 0)), coefficients, exponents.length / 2, shift);
}

function discZeros(basis: Float64Array, coefficients: Float64Array, expected: number, shift: number): Float64Array {
  using scope = new Scope();
  const count = basis.length / 2;
  const weights = scope.copy(Float64Array, coefficients);
  const largest = largestMagnitude(coefficients);
  for (let i = 0; i < 2 * count; i++) weights[i] *= Math.sqrt(-Math.expm1(-2 * basis[i & ~1])) / largest;
  const [zeros, exponents] = [scope.allocate(Float64Array, 6 * count), scope.allocate(Float64Array, 2 * count)];
  const found = scope.allocate(Uint32Array, 1);
  const poles = placePoles(scope, basis);
  kernels.double.discZeros({ poles, weights, zeros, exponents, found, count, expected, shift }, 1);
  return new Float64Array(exponents.subarray(0, 2 * found[0]));
}

/** conj φₖ(0) for each k. */
function basisAtOrigin(exponents: Float64Array): Float64Array {
  const values = new Float64Array(exponents.length);
  let product: Complex = { re: 1, im: 0 };
  for (let k = 0; k < exponents.length / 2; k++) {
    const { re, im } = complexAt(exponents, k);
    const norm = Math.sqrt(-Math.expm1(-2 * re));
    values.set([norm * product.re, norm * product.im], 2 * k);
    product = times(product, { re: -Math.exp(-re) * Math.cos(im), im: -Math.exp(-re) * Math.sin(im) });
  }
  return values;
}

/** sum ← sum + sign × unit (unitᴴ x) */
function addProjection(sum: Float64Array, unit: Float64Array, x: Float64Array, sign: number): void {
  let [re, im] = [0, 0];
  for (let i = 0; i < unit.length; i += 2) {
    re += sign * (unit[i] * x[i] + unit[i + 1] * x[i + 1]);
    im += sign * (unit[i] * x[i + 1] - unit[i + 1] * x[i]);
  }
  for (let i = 0; i < unit.length; i += 2) {
    sum[i] += re * unit[i] - im * unit[i + 1];
    sum[i + 1] += re * unit[i + 1] + im * unit[i];
  }
}
