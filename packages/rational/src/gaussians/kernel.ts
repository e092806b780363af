/** A radial function as ∫ exp(logDensity(t) − r² eᵗ) dt over all t, for r up to 1. */
export interface RadialKernel {
  logDensity(t: number): number;
  exact(r: number): number;
  /** Errors are measured against r to the minus this power. */
  readonly power: number;
  /** Toward t = −∞ the density falls at least as exp(tailRate · t). If it is 0, the integral needs a constant taken off. */
  readonly tailRate: number;
  /** Whether the density is exactly that exponential. */
  readonly hasPureTail: boolean;
}

/** Σ exp(logWeight − r² exp(logExponent)). Logarithms keep wide ranges and high powers from overflowing. */
export interface Gaussian {
  readonly logWeight: number;
  readonly logExponent: number;
}

/** Stirling's series, after a recurrence has moved x to where six terms of it are exact. */
export function logGamma(x: number): number {
  let product = 1;
  for (; x < 12; x++) product *= x;
  const series = [-691 / 360360, 1 / 1188, -1 / 1680, 1 / 1260, -1 / 360, 1 / 12].reduce((sum, c) => sum / (x * x) + c);
  // One logarithm of a moderate number loses less than a difference of large ones.
  const leading = x < 100 ? Math.log((x ** (x - 0.5) * Math.exp(-x)) / product) : (x - 0.5) * Math.log(x) - x;
  return leading + Math.log(2 * Math.PI) / 2 + series / x;
}
