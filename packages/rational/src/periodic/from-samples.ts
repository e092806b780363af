import { OffgridError, complex, fft } from '@offgrid/core-wasm';
import { Scope, asMatrix, clamp, solveLeastSquares, submatrix } from '@offgrid/core-wasm/internal';
import { aaa } from '../aaa/aaa.js';
import { joinArrays, mergeTerms, scaleTerms, termsOf, type Terms } from '../coneig/terms.js';
import { fitExponentials } from '../fitting/fit-exponentials.js';
import { listComplex, modulus, scaleOf } from '../fitting/numbers.js';
import type { Periodic } from './algebra.js';
import { evaluateInPlace } from './evaluate.js';
import { basisAt } from './level-error.js';
import { ORIGIN } from './optimal-poles.js';
import { reduceTerms } from './reduce.js';
import { whiteNoiseIn } from './white-noise.js';

/** Up to this degree, a trigonometric polynomial is reduced as it stands. */
const LOW_DEGREE = 24;
/** Beyond this one, that would take minutes. */
const HIGHEST_DEGREE = 256;
const MOST_FOR_AAA = 2 ** 14;
const MOST_AAA_TERMS = 250;
/** In a shorter record, the poles that AAA can find may be as dense as the samples, and pass for noise. */
const FEWEST_FOR_NOISE = 8 * MOST_AAA_TERMS;
const FLOOR = 64 * Number.EPSILON;

/**
 * Few poles that are within `tolerance` of samples at j / n.
 *
 * A draft with too many poles is reduced. It comes from AAA, or for long records from a fit of exponentials to the
 * Fourier coefficients. Where both fail, as they do for noise, it is the trigonometric interpolant.
 */
export function fromSamples(given: Float64Array, wanted: number, poll: () => void): Periodic {
  const [n, scale] = [given.length, Math.max(scaleOf(given), 2 ** -1000)];
  const samples = given.map((sample) => sample / scale);
  const tolerance = Math.max(wanted / scale, FLOOR);
  // Entry k is the coefficient of exp(−2πikx).
  const spectrum = Float64Array.from(fft(samples).data, (part, i) => (i % 2 ? -part : part) / n);
  const degree = degreeOf(spectrum, tolerance / 8);
  const isResolved = degree < 0.45 * n;
  const noise = isResolved || n < FEWEST_FOR_NOISE ? 0 : whiteNoiseIn(samples, spectrum);
  if (noise > tolerance) {
    const [level, enough] = [noise, 10 * noise].map((size) => (size * scale).toPrecision(1));
    throw new OffgridError(
      'not-converged',
      `the samples look noisy, by about ${level}, which is above the tolerance ${wanted}; raise it to ${enough}`,
    );
  }

  let least = Infinity;
  for (const draft of drafts({ samples, spectrum, degree, isResolved, noise }, tolerance, poll)) {
    const error = errorAtSamples(draft, samples);
    least = Math.min(least, error);
    if (!(error <= 0.9 * tolerance)) continue;
    const reduced = reduceTerms(draft, tolerance - error, poll);
    const { constant } = draft;
    const terms = errorAtSamples({ constant, ...reduced }, samples) <= tolerance ? reduced : draft;
    return { constant: constant * scale, ...scaleTerms(terms, scale) };
  }
  const closest = least < Infinity ? ` (the closest fit was off by ${(least * scale).toPrecision(2)})` : '';
  const cause = isResolved ? 'need too many poles' : 'look noisy or too coarse';
  throw new OffgridError(
    'not-converged',
    `the samples ${cause} for the tolerance ${wanted}${closest}; raise it, or use fromFunction with breakpoints`,
  );
}

interface Survey {
  samples: Float64Array;
  spectrum: Float64Array;
  degree: number;
  isResolved: boolean;
  noise: number;
}

function* drafts(survey: Survey, tolerance: number, poll: () => void): Generator<Periodic> {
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

/** The least degree beyond which the coefficients change no sample by more than `slack`, rounding apart. */
function degreeOf(spectrum: Float64Array, slack: number): number {
  const n = spectrum.length / 2;
  const noise = (8 * Number.EPSILON) / Math.sqrt(n);
  let degree = n >> 1;
  for (let dropped = 0; degree > 0; degree--) {
    const size = Math.hypot(spectrum[2 * degree], spectrum[2 * degree + 1]);
    if (size > noise && (dropped += 2 * size) > slack) break;
  }
  return degree;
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
  const norm = Math.sqrt(data.reduce((sum, part) => sum + part * part, 0));
  // The error at a sample is a sum over the coefficients, and may be √count times their norm.
  const relative = clamp(tolerance / (20 * Math.sqrt(data.length) * norm), 1e-15, 0.1);
  const fit = fitExponentials({ data, shape: [count], dtype: 'complex128' }, { tolerance: relative, onProgress: poll });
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
  const count = Math.ceil(degree * Math.min(12, Math.max(1.25, damping / allowed))) + 1;
  const decay = damping / count;
  const weights = new Float64Array(2 * count);
  for (let k = 0; k < degree; k++) {
    // The highest frequency of an even count of samples is its own mirror image.
    const factor = Math.exp(decay * k) / count / (4 * (k + 1) === spectrum.length ? 2 : 1);
    weights.set([spectrum[2 * k + 2] * factor, spectrum[2 * k + 3] * factor], 2 * k);
  }
  const residues = Float64Array.from(fft({ data: weights, shape: [count], dtype: 'complex128' }).data);
  const turnOf = (j: number): number => (2 * j > count ? j - count : j) / count;
  const exponents = weights.map((_, i) => (i % 2 ? -2 * Math.PI * turnOf(i >> 1) : decay));
  return { constant: spectrum[0], residues, exponents };
}

function errorAtSamples(f: Terms & { constant: number }, samples: Float64Array): number {
  using scope = new Scope();
  const values = scope.allocate(Float64Array, samples.length);
  for (let j = 0; j < values.length; j++) values[j] = j / values.length;
  evaluateInPlace(f, f.constant, values);
  return samples.reduce((most, sample, j) => Math.max(most, Math.abs(sample - values[j])), 0);
}
