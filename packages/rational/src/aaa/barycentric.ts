import type { Complex } from '@offgrid/core-wasm';
import { Scope, kernels, tasksFor } from '@offgrid/core-wasm/internal';
import { complexAt, complexVector, listComplex, minus, modulus, over, scaled, sum, times } from '../fitting/numbers.js';

/** One term of r(z) = Σ wⱼ fⱼ / (z − zⱼ) over Σ wⱼ / (z − zⱼ). */
export interface Support {
  readonly point: Complex;
  readonly value: Complex;
  readonly weight: Complex;
}

export interface Pole extends Complex {
  readonly residue: Complex;
}

const POINTS_PER_TASK = 2048;
/** Near enough, for directions that never repeat. */
const GOLDEN_ANGLE = 2.4;

/** Both arrays lie in the module. The result is not finite at the support points. */
export function evaluateOffSupport(terms: readonly Support[], points: Float64Array, values: Float64Array): void {
  using scope = new Scope();
  const table = scope.allocate(Float64Array, 6 * terms.length);
  terms.forEach(({ point, value, weight }, j) => {
    const product = times(weight, value);
    table.set([point.re, point.im, weight.re, weight.im, product.re, product.im], 6 * j);
  });
  const count = points.length / 2;
  const job = { terms: table, termCount: terms.length, points, values, count, chunk: POINTS_PER_TASK };
  kernels.double.barycentricValues(job, tasksFor(count, POINTS_PER_TASK));
}

/** Any interleaved points. */
export function evaluate(terms: readonly Support[], points: Float64Array): Float64Array {
  using scope = new Scope();
  const values = scope.allocate(Float64Array, points.length);
  evaluateOffSupport(terms, scope.copy(Float64Array, points), values);
  for (let i = 0; i < values.length; i += 2) {
    if (Number.isFinite(values[i] + values[i + 1])) continue;
    const { re, im } = evaluateWithCare(terms, complexAt(points, i / 2));
    [values[i], values[i + 1]] = [re, im];
  }
  return values.slice();
}

/** For a point at or very near a support point or a pole, or so far off that squares overflow. */
function evaluateWithCare(terms: readonly Support[], z: Complex): Complex {
  const gaps = terms.map(({ point }) => minus(z, point));
  const sizes = gaps.map(({ re, im }) => Math.hypot(re, im));
  const least = Math.min(...sizes);
  if (least < 1e-50) return terms[sizes.indexOf(least)].value;
  const shares = terms.map(({ weight }, j) => over(weight, scaled(gaps[j], 1 / least)));
  const value = over(sum(shares.map((share, j) => times(share, terms[j].value))), sum(shares));
  return Number.isFinite(value.re + value.im) ? value : { re: Infinity, im: 0 };
}

export function polesOf(terms: readonly Support[]): Pole[] {
  return rootsOf(terms).map((pole) => {
    const gaps = terms.map(({ point }) => minus(pole, point));
    const nearest = gaps.findIndex((gap) => modulus(gap) < 1e-70);
    if (nearest >= 0) return { ...pole, residue: { re: 0, im: 0 } };
    const shares = terms.map(({ weight }, j) => over(weight, gaps[j]));
    const numerator = sum(shares.map((share, j) => times(share, terms[j].value)));
    const slope = sum(shares.map((share, j) => over(share, gaps[j])));
    return { ...pole, residue: modulus(slope) > 0 ? scaled(over(numerator, slope), -1) : { re: 0, im: 0 } };
  });
}

export function zerosOf(terms: readonly Support[]): Complex[] {
  const products = terms.map((term) => ({ ...term, weight: times(term.weight, term.value) }));
  const isZero = ({ weight }: Support): boolean => weight.re === 0 && weight.im === 0;
  if (products.every(isZero)) return [];
  return [...products.filter(isZero).map(({ point }) => point), ...rootsOf(products.filter((term) => !isZero(term)))];
}

/** The finite roots of Σ wⱼ / (z − zⱼ). */
function rootsOf(terms: readonly Support[]): Complex[] {
  const rootCount = terms.length - 1 - rootsAtInfinity(terms);
  if (rootCount <= 0) return [];
  // Support points crowd where roots do. The guesses share no symmetry with them, which the iteration could not break.
  const guesses = terms.slice(-rootCount).map(({ point }, k) => {
    const gap = Math.min(...terms.map((other) => modulus(minus(other.point, point)) || Infinity));
    const angle = GOLDEN_ANGLE * k + 1;
    return minus(point, scaled({ re: Math.cos(angle), im: Math.sin(angle) }, 0.7 * gap));
  });
  using scope = new Scope();
  const load = (numbers: Complex[]): Float64Array => scope.copy(Float64Array, complexVector(numbers).data);
  const points = load(terms.map(({ point }) => point));
  const weights = load(terms.map(({ weight }) => weight));
  const roots = load(guesses);
  const isFound = scope.allocate(Uint8Array, rootCount).fill(0);
  kernels.double.barycentricRoots({ points, weights, roots, isFound, count: terms.length, rootCount }, 1);
  return listComplex(roots);
}

/** Each leading moment Σ wⱼ zⱼᵏ that is lost in rounding lowers the degree by one. */
function rootsAtInfinity(terms: readonly Support[]): number {
  const middle = scaled(sum(terms.map(({ point }) => point)), 1 / terms.length);
  const offsets = terms.map(({ point }) => minus(point, middle));
  let powers = terms.map(({ weight }) => weight);
  for (let k = 0; k < terms.length - 1; k++) {
    const size = powers.reduce((total, power) => total + modulus(power), 0);
    if (modulus(sum(powers)) > 4 * Number.EPSILON * size) return k;
    powers = powers.map((power, j) => scaled(times(power, offsets[j]), 1 / size));
  }
  return terms.length - 1;
}
