import {
  checkOptions,
  invalidArgument,
  logGamma,
  quote,
  readNumber,
  readPositive,
  readTolerance,
} from '@offgrid/core-wasm/internal';
import { discretize } from './discretize.js';
import { type RadialKernel } from './kernel.js';

export interface GaussianRange {
  /** The least radius. It must be above 0. */
  from: number;
  to: number;
  /** Default: 1e-9. */
  tolerance?: number;
}

/** Σ weights[j] exp(−exponents[j] r²). */
export interface GaussianSum {
  weights: Float64Array;
  /** Ascending. */
  exponents: Float64Array;
  /** The largest error found, in the tolerance's sense. It exceeds the tolerance only when rounding does. */
  error: number;
}

const rangeNames = ['from', 'to', 'tolerance'] as const;
const MOST_DECADES = 40;
const MOST_POWER = 50;
/** The logarithm of a number that is safely short of overflow. */
const LARGEST_LOG = 650;

/**
 * Writes r^−power as Σ wⱼ exp(−pⱼr²) on a range of radii, to a relative tolerance. The weights are positive.
 *
 * @example
 * const { weights, exponents } = powerAsGaussians({ power: 1, from: 1e-8, to: 1, tolerance: 1e-11 });
 */
export function powerAsGaussians(options: GaussianRange & { power: number }): GaussianSum {
  checkOptions(options, ['power', ...rangeNames], 'powerAsGaussians');
  const power = readPositive(options?.power, 'power');
  if (power > MOST_POWER) throw invalidArgument(`power is ${power}; use at most ${MOST_POWER}`);
  const { weights, exponents, error } = sumFor(powerKernel(power), options);
  return { weights, exponents, error };
}

/**
 * Writes exp(−μr) / r as Σ wⱼ exp(−pⱼr²) on a range of radii. The error is at most tolerance / r.
 *
 * @example
 * const { weights, exponents } = yukawaAsGaussians({ mu: 2, from: 1e-6, to: 20, tolerance: 1e-8 });
 */
export function yukawaAsGaussians(options: GaussianRange & { mu: number }): GaussianSum {
  checkOptions(options, ['mu', ...rangeNames], 'yukawaAsGaussians');
  const given = readNumber(options?.mu, 'mu');
  if (given < 0) throw invalidArgument(`mu must be at least 0, but is ${quote(given)}`);
  const mu = given * readPositive(options.to, 'to');
  const coulomb = powerKernel(1);
  const { weights, exponents, error } = sumFor(
    {
      ...coulomb,
      logDensity: (t) => coulomb.logDensity(t) - (mu * mu * Math.exp(-t)) / 4,
      exact: (r) => Math.exp(-mu * r) / r,
      hasPureTail: mu === 0,
    },
    options,
  );
  return { weights, exponents, error };
}

/**
 * Writes log r as constant + Σ wⱼ exp(−pⱼr²) on a range of radii, to an absolute tolerance. The weights are negative.
 *
 * @example
 * const { constant, weights, exponents } = logAsGaussians({ from: 1e-6, to: 10, tolerance: 1e-8 });
 */
export function logAsGaussians(options: GaussianRange): GaussianSum & { constant: number } {
  checkOptions(options, rangeNames, 'logAsGaussians');
  const kernel = {
    logDensity: () => -Math.LN2,
    exact: (r: number) => -Math.log(r),
    power: 0,
    tailRate: 0,
    hasPureTail: true,
  };
  const sum = sumFor(kernel, options);
  return { ...sum, weights: sum.weights.map((weight) => -weight), constant: Math.log(options.to) - sum.constant };
}

function powerKernel(power: number): RadialKernel {
  const logNorm = logGamma(power / 2);
  return {
    logDensity: (t) => (power * t) / 2 - logNorm,
    exact: (r) => r ** -power,
    power,
    tailRate: power / 2,
    hasPureTail: true,
  };
}

function sumFor(kernel: RadialKernel, options: GaussianRange): GaussianSum & { constant: number } {
  const [from, to] = [readPositive(options?.from, 'from'), readPositive(options?.to, 'to')];
  if (from > to) throw invalidArgument(`from is ${from} and to is ${to}; from must be the smaller`);
  if (to / from > 10 ** MOST_DECADES)
    throw invalidArgument(`the range from ${from} to ${to} is over ${MOST_DECADES} decades; narrow it`);
  const widest = Math.max(...[from, to, to / from].map((r) => Math.abs(Math.log(r))));
  if (Math.max(2, kernel.power) * (widest + 5) > LARGEST_LOG) {
    throw invalidArgument(
      `the terms for ${from} to ${to} would overflow; narrow the range, or use a unit of length within it`,
    );
  }
  // The weights come from logarithms this large, and are only as exact as those.
  const floor = Number.EPSILON * (40 + 2 * Math.max(1, kernel.power) * (Math.log(to / from) + 3));
  const { terms, constant, error } = discretize(
    kernel,
    from / to,
    Math.max(floor, readTolerance(options.tolerance, 'double')),
  );
  return {
    weights: Float64Array.from(terms, ({ logWeight }) => Math.exp(logWeight) * to ** -kernel.power),
    exponents: Float64Array.from(terms, ({ logExponent }) => Math.exp(logExponent) / (to * to)),
    constant,
    error,
  };
}
