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
