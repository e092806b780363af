import { OffgridError, fft } from '@offgrid/core-wasm';
import { Scope } from '@offgrid/core-wasm/internal';
import { scaleTerms } from '../coneig/terms.js';
import { unitOf } from '../fitting/numbers.js';
import type { Periodic } from './algebra.js';
import { FLOOR, MOST_AAA_TERMS, drafts } from './drafts.js';
import { evaluateInPlace } from './evaluate.js';
import { reduceTerms } from './reduce.js';
import { whiteNoiseIn } from './white-noise.js';

/** In a shorter record, the poles that AAA can find may be as dense as the samples, and pass for noise. */
const FEWEST_FOR_NOISE = 8 * MOST_AAA_TERMS;

/**
 * Few poles that are within `tolerance` of samples at j / n.
 *
 * A draft with too many poles is reduced. It comes from AAA, or for long records from a fit of exponentials to the
 * Fourier coefficients. Where both fail, as they do for noise, it is the trigonometric interpolant.
 */
export function fromSamples(given: Float64Array, wanted: number, poll: () => void): Periodic {
  const [n, scale] = [given.length, unitOf(given)];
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

function errorAtSamples(f: Periodic, samples: Float64Array): number {
  using scope = new Scope();
  const values = scope.allocate(Float64Array, samples.length);
  for (let j = 0; j < values.length; j++) values[j] = j / values.length;
  evaluateInPlace(f, f.constant, values);
  return samples.reduce((most, sample, j) => Math.max(most, Math.abs(sample - values[j])), 0);
}
