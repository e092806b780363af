import { gaussNodes } from './gauss-nodes.js';
import type { Gaussian, RadialKernel } from './kernel.js';

export interface Discretized {
  readonly terms: readonly Gaussian[];
  /** Only for a kernel whose integral needs one. */
  readonly constant: number;
  /** The largest found, at some thirty radii in each period of its ripple. */
  readonly error: number;
}

/** The largest error lies between the radii that are tried, and is higher by under 1%. */
const SAFETY = 0.985;
const RADII_PER_STEP = 32;
/** The share of the tolerance that the step may take, which leaves the rest to the two ends. */
const STEP_SHARE = 0.85;
const SHIFTS = 6;
/** Terms with larger exponents vary too much up to r = 1 to be merged. */
const MOST_MERGED = 60;
const MOST_NODES = 24;
/** Terms with smaller exponents are constant. */
const LEAST_LOG_EXPONENT = -42;
/** Terms with smaller weights, and those past exp(−this) at a radius, would underflow. */
const LEAST_LOG_WEIGHT = -600;
const DEEPEST = 700;

/**
 * A short sum of Gaussians for a kernel on [from, 1], after Beylkin and Monzón (2010): the trapezoid rule in t with the
 * longest step that is accurate, and the endless run of wide Gaussians replaced by its Gauss quadrature.
 */
export function discretize(kernel: RadialKernel, from: number, tolerance: number): Discretized {
  const step = longestStep(kernel, from, STEP_SHARE * tolerance);
  const radii = radiiFor(from, 1, step);
  const measure = (terms: readonly Gaussian[]): Discretized => measureSum(kernel, terms, radii);
  const isBetter = (a: Discretized, b: Discretized): boolean =>
    Math.max(a.error, b.error) <= SAFETY * tolerance ? a.terms.length < b.terms.length : a.error < b.error;
  return Array.from({ length: SHIFTS }, (_, shift) => {
    const whole = trapezoidRule(kernel, from, step, shift / SHIFTS);
    // Where rounding is above the tolerance, the ends may add as little to that.
    const allowed = Math.max(SAFETY * tolerance, 1.1 * measure(whole).error);
    const holdsOn = (some: readonly number[]) => (terms: readonly Gaussian[]) =>
      measureSum(kernel, terms, some).error <= allowed;
    // Each end of the sum matters only near one end of the range.
    const [inner, outer] = [radii.slice(0, 4 * RADII_PER_STEP), radii.slice(-12 * RADII_PER_STEP)];
    const trimmed = dropNarrowest(whole, holdsOn([...inner, 1]));
    const short = measure(mergeWidest(kernel, trimmed, holdsOn(outer)));
    return short.error <= allowed
      ? short
      : measure(mergeWidest(kernel, dropNarrowest(whole, holdsOn(radii)), holdsOn(radii)));
  }).reduce((best, trial) => (isBetter(trial, best) ? trial : best));
}

/** The rule's error ripples with the period of the step in log r². For a power it is the same in every period. */
function longestStep(kernel: RadialKernel, from: number, tolerance: number): number {
  let [short, long] = [0.02, 4];
  for (let round = 0; round < 12; round++) {
    const step = Math.sqrt(short * long);
    const least = from * Math.exp(-step);
    const { error } = measureSum(
      kernel,
      trapezoidRule(kernel, least, step, 0),
      radiiFor(least, kernel.hasPureTail ? from : 1, step),
    );
    if (error <= tolerance) short = step;
    else long = step;
  }
  return short;
}

function radiiFor(from: number, to: number, step: number): number[] {
  const count = Math.max(RADII_PER_STEP, Math.ceil((2 * RADII_PER_STEP * Math.log(to / from)) / step));
  return Array.from({ length: count + 1 }, (_, i) => from * (to / from) ** (i / count));
}

/** From the widest term up. The first one stands for all that are wider still. */
function trapezoidRule(kernel: RadialKernel, from: number, step: number, shift: number): Gaussian[] {
  const last = Math.log((45 + 2 * kernel.power) / from ** 2);
  // On a grid of this many bits every node is exact.
  const grid = (t: number): number => Math.round(t * 2 ** 30) / 2 ** 30;
  const [h, offset] = [grid(step), grid(shift * step)];
  const lowest = kernel.hasPureTail ? LEAST_LOG_EXPONENT : LEAST_LOG_EXPONENT / kernel.tailRate;
  const terms: Gaussian[] = [];
  for (let t = offset + h * Math.floor(lowest / h); t < last; t += h) {
    const series = terms.length === 0 && kernel.tailRate > 0 ? -Math.expm1(-kernel.tailRate * h) : 1;
    const logWeight = kernel.logDensity(t) + Math.log(h / series);
    if (logWeight > LEAST_LOG_WEIGHT) terms.push({ logWeight, logExponent: t });
  }
  return terms;
}

function measureSum(kernel: RadialKernel, terms: readonly Gaussian[], radii: readonly number[]): Discretized {
  const exponents = terms.map(({ logExponent }) => Math.exp(logExponent));
  const weights = terms.map(({ logWeight }) => Math.exp(logWeight));
  const needsConstant = kernel.tailRate === 0;
  let [low, high] = [Infinity, -Infinity];
  for (const r of radii) {
    let sum = 0;
    for (let j = 0; j < terms.length && exponents[j] * r * r < DEEPEST; j++) {
      const x = exponents[j] * r * r;
      // Where a constant is free, the wide terms are counted from 1, so that they add no rounding.
      if (needsConstant) sum += weights[j] * (exponents[j] < 1 ? Math.expm1(-x) : Math.exp(-x));
      else sum += weights[j] * (x < 1e-8 ? 1 - x : Math.exp(-x));
    }
    const error = (kernel.exact(r) - sum) * r ** kernel.power;
    [low, high] = [Math.min(low, error), Math.max(high, error)];
  }
  if (!needsConstant) return { terms, constant: 0, error: Math.max(-low, high) };
  const counted = weights.reduce((sum, weight, j) => sum + (exponents[j] < 1 ? weight : 0), 0);
  return { terms, constant: (low + high) / 2 - counted, error: (high - low) / 2 };
}

function dropNarrowest(
  terms: readonly Gaussian[],
  holds: (terms: readonly Gaussian[]) => boolean,
): readonly Gaussian[] {
  while (terms.length > 0 && holds(terms.slice(0, -1))) terms = terms.slice(0, -1);
  return terms;
}

/** Tries each place to cut. Each Gauss node does the work of about two terms, until they vary too much. */
function mergeWidest(
  kernel: RadialKernel,
  terms: readonly Gaussian[],
  holds: (terms: readonly Gaussian[]) => boolean,
): readonly Gaussian[] {
  // With a free constant the masses are endless, but not their first moments: one more node is then fixed at 0.
  const moment = kernel.tailRate === 0 ? 1 : 0;
  const masses = terms.map((term) => ({
    place: Math.exp(term.logExponent),
    mass: Math.exp(term.logWeight + moment * term.logExponent),
  }));
  let best = terms;
  let nodes = 1;
  for (let cut = 2; cut <= terms.length && masses[cut - 1].place < MOST_MERGED + kernel.power; cut++) {
    if (cut < terms.length && masses[cut].place < 0.05) continue;
    for (; nodes < Math.min(cut, MOST_NODES) && nodes + terms.length - cut < best.length; nodes++) {
      const merged = gaussNodes(masses.slice(0, cut), nodes).map(({ place, mass }) => {
        const logExponent = Math.log(Math.max(place, masses[0].place));
        return { logExponent, logWeight: Math.log(mass) - moment * logExponent };
      });
      const trial = [...merged, ...terms.slice(cut)];
      if (!holds(trial)) continue;
      best = trial;
      break;
    }
  }
  return best;
}
