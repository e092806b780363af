// First fits to periodic samples. They may have far more poles than they need.
import { complex, fft } from '@offgrid/core-wasm';
import { Scope, asMatrix, clamp, solveLeastSquares, submatrix, sumOfProducts } from '@offgrid/core-wasm/internal';
import { aaa } from '../aaa/aaa.js';
import { joinArrays, mergeTerms, termsOf } from '../coneig/terms.js';
import { fitExponentials } from '../fitting/fit-exponentials.js';
import { asComplex, listComplex, modulus } from '../fitting/numbers.js';
import type { Periodic } from './algebra.js';
import { basisAt } from './level-error.js';
import { ORIGIN } from './optimal-poles.js';

/** Up to this degree, a trigonometric polynomial is reduced as it stands. */
const LOW_DEGREE = 24;
/** Beyond this one, that would take minutes. */
const HIGHEST_DEGREE = 256;
const MOST_FOR_AAA = 2 ** 14;
export const MOST_AAA_TERMS = 250;
/** The least tolerance that rounding allows, for samples of about 1. */
export const FLOOR = 64 * Number.EPSILON;

interface Survey {
  samples: Float64Array;
  /** Entry k is the coefficient of exp(−2πikx). */
  spectrum: Float64Array;
  /** The highest frequency that matters, and whether it is well below Nyquist's. */
  degree: number;
  isResolved: boolean;
  /** The standard deviation of white noise, or 0 if none shows. */
  noise: number;
}

/** Each is made only once the one before it has been turned down. */
export function* drafts(survey: Survey, tolerance: number, poll: () => void): Generator<Periodic> {
  const { samples, spectrum, degree, isResolved, noise } = survey;
  // AAA would spend all its terms on noise that the tolerance allows. The fit of exponentials stops at it.
  if (noise > 0) {
    const floor = (5 * noise) / Math.sqrt(samples.length);
    const highest = spectrum.subarray(0, samples.length).findLastIndex((part) => Math.abs(part) > floor) >> 1;
    yield fitSpectrum(spectrum, clamp(2 * highest, 2 * LOW_DEGREE, samples.length >> 1), tolerance, poll);
  }
  if (degree > LOW_DEGREE) {
    if (samples.length <= MOST_FOR_AAA) {
      // A pole any closer would put a spike between two samples that nothing in them asks for.
      const nearest = isResolved ? 0.5 / degree : 1e-4 / samples.length;
      const poles = aaaPoles(samples, tolerance, poll);
      const inside = poles.filter(([decay]) => decay >= nearest);
      yield refit(samples, inside);
      // At a kink AAA puts poles on the circle itself. A few inside it, at the samples' own scale, do their work.
      const spacing = (2 * Math.PI) / samples.length;
      const standIns = poles
        .filter(([decay]) => Math.abs(decay) < spacing)
        .flatMap(([, angle]) => [0.1, 0.2, 0.4, 0.8, 1.6].map((share) => [share * spacing, angle]));
      const mirrored = poles.filter(([decay]) => decay <= -spacing).map(([decay, angle]) => [-decay, angle]);
      if (!isResolved && poles.length < MOST_AAA_TERMS / 2) yield refit(samples, [...inside, ...mirrored, ...standIns]);
    }
    if (isResolved) yield fitSpectrum(spectrum, Math.min(2 * degree, spectrum.length >> 2), tolerance, poll);
  }
  if (degree <= HIGHEST_DEGREE) yield ringOfPoles(spectrum, degree, tolerance);
}

/** The exponents of the poles of a barycentric fit. */
function aaaPoles(samples: Float64Array, tolerance: number, poll: () => void): number[][] {
  const angles = samples.map((_, j) => (2 * Math.PI * j) / samples.length);
  const points = complex(angles.map(Math.cos), angles.map(Math.sin));
  const options = { tolerance: clamp(tolerance / 30, 1e-14, 0.1), maxTerms: MOST_AAA_TERMS, onProgress: poll };
  return listComplex(aaa(points, samples, options).poles.data).map((pole) => [
    clamp(-Math.log(modulus(pole)), -ORIGIN, ORIGIN),
    -Math.atan2(pole.im, pole.re),
  ]);
}

/** The constant and residues that best fit the samples with these poles. */
function refit(samples: Float64Array, poles: readonly number[][]): Periodic {
  using scope = new Scope();
  const exponents = Float64Array.from(poles.flat());
  const [n, last] = [samples.length, exponents.length];
  // One more pole makes room for the constant's column.
  const basis = basisAt(
    scope,
    joinArrays(exponents, Float64Array.of(ORIGIN, 0)),
    samples.map((_, j) => j / n),
  );
  basis.data.fill(1, n * last);
  const target = asMatrix(scope.copy(Float64Array, samples), n, 1, false);
  const { data } = solveLeastSquares(scope, submatrix(basis, 0, 0, n, last + 1), target, 1e-14).solution;
  const residues = exponents.map((_, i) => -data[i] * Math.expm1(-2 * exponents[i & ~1]));
  return { constant: data[last], residues, exponents };
}

/** The Fourier coefficients are a sum of exponentials, with one term for each pole. This fits the first `count`. */
function fitSpectrum(spectrum: Float64Array, count: number, tolerance: number, poll: () => void): Periodic {
  const data = spectrum.subarray(2, 2 * count + 2);
  const norm = Math.sqrt(sumOfProducts(data, data));
  // The error at a sample is a sum over the coefficients, and may be √count times their norm.
  const relative = clamp(tolerance / (20 * Math.sqrt(data.length) * norm), 1e-15, 0.1);
  const fit = fitExponentials(asComplex(data), { tolerance: relative, onProgress: poll });
  const weights = listComplex(fit.weights.data);
  const parts = listComplex(fit.exponents.data).flatMap(({ re, im }, j) =>
    re < -1e-6 / count ? [weights[j].re, weights[j].im, -re, -im] : [],
  );
  return { constant: spectrum[0], ...termsOf(parts) };
}

/** A trigonometric polynomial has one multiple pole at 0. Poles on a circle around it match all its coefficients. */
function ringOfPoles(spectrum: Float64Array, degree: number, tolerance: number): Periodic {
  if (degree === 0) return { constant: spectrum[0], ...mergeTerms() };
  // The coefficients come again after `count` of them, damped by the radius to that power. More poles allow a wider
  // circle, and so smaller residues.
  const damping = Math.log((100 * Math.sqrt(degree)) / Math.min(tolerance, 1));
  const allowed = Math.max(1, Math.log(tolerance / (100 * FLOOR)));
  const count = Math.ceil(degree * clamp(damping / allowed, 1.25, 12)) + 1;
  const decay = damping / count;
  const weights = new Float64Array(2 * count);
  for (let k = 0; k < degree; k++) {
    // The highest frequency of an even count of samples is its own mirror image.
    const factor = Math.exp(decay * k) / count / (4 * (k + 1) === spectrum.length ? 2 : 1);
    weights.set([spectrum[2 * k + 2] * factor, spectrum[2 * k + 3] * factor], 2 * k);
  }
  const residues = Float64Array.from(fft(asComplex(weights)).data);
  const turnOf = (j: number): number => (2 * j > count ? j - count : j) / count;
  const exponents = weights.map((_, i) => (i % 2 ? -2 * Math.PI * turnOf(i >> 1) : decay));
  return { constant: spectrum[0], residues, exponents };
}
