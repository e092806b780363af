import { logGamma } from '@offgrid/core-wasm/internal';
import { belowOne } from './normalization.js';
import type { Normalization } from './options.js';
import type { Series } from './series.js';

/**
 * The chance that white Gaussian noise gives this standard power somewhere below `highest`: Baluev's upper estimate
 * (2008; 2009 for several harmonics). With τ the expected number of times that the power rises through that level,
 *
 *     FAP = 1 − (1 − the chance at one frequency) exp(−τ).
 *
 * The `psd` normalisation takes the errors as known, and the others estimate their scale from the values.
 */
export function falseAlarmProbability(
  series: Series,
  power: number,
  highest: number,
  normalization: Normalization,
): number {
  const { harmonics, samples, chiSquared, timeDeviation } = series;
  const freedom = samples - 1 - 2 * harmonics;
  const isScaleKnown = normalization === 'psd';
  // With as many parameters as points, noise too is fitted exactly.
  if (power === 0 || (freedom === 0 && !isScaleKnown)) return 1;
  const { single, logRate } = isScaleKnown
    ? withKnownScale(Math.min(0.5 * power * chiSquared, Number.MAX_VALUE), harmonics)
    : withUnknownScale(belowOne(power), harmonics, freedom);
  const bandwidth = highest * Math.sqrt(4 * Math.PI) * timeDeviation;
  const crossings = bandwidth * harmonicFactor(harmonics) * Math.exp(logRate);
  return Math.min(1, -Math.expm1(-crossings) + single * Math.exp(-crossings));
}

interface Tail {
  /** The chance of the level at one frequency. */
  single: number;
  /** The logarithm of τ for each unit of bandwidth. */
  logRate: number;
}

/** z follows a gamma distribution. */
function withKnownScale(z: number, harmonics: number): Tail {
  let single = 0;
  for (let j = 0, term = Math.exp(-z); j < harmonics; term *= z / ++j) single += term;
  return { single, logRate: (harmonics - 0.5) * Math.log(z) - z };
}

/** The power follows a beta distribution. */
function withUnknownScale(power: number, harmonics: number, freedom: number): Tail {
  const half = freedom / 2;
  const logRest = Math.log1p(-power);
  let single = 0;
  for (let j = 0, term = Math.exp(half * logRest); j < harmonics; term *= (power * (half + j)) / ++j) single += term;
  const logRatio = logGamma(half + harmonics) - logGamma(half + 0.5);
  return { single, logRate: logRatio + (harmonics - 0.5) * Math.log(power) + (half - 0.5) * logRest };
}

/** Baluev's αₙ = 2ⁿ / (2n − 1)!! · Σₖ (−1)ⁿ⁻ᵏ k²ⁿ⁺¹ / ((n + k)! (n − k)!), which is 1 for a sinusoid. */
function harmonicFactor(n: number): number {
  const factorial = (m: number): number => (m > 1 ? m * factorial(m - 1) : 1);
  let sum = 0;
  for (let k = 1; k <= n; k++) sum += ((-1) ** (n - k) * k ** (2 * n + 1)) / (factorial(n + k) * factorial(n - k));
  return (sum * 4 ** n * factorial(n)) / factorial(2 * n);
}
