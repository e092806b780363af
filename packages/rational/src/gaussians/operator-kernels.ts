// Kernels of convolutions as Gaussians. These sums have no least radius, and hold the tolerance at every wavenumber.
import { gaussNodes } from './gauss-nodes.js';

/** weight × exp(−exponent r²). */
export interface GaussianTerm {
  readonly weight: number;
  readonly exponent: number;
}

/** The exponents reach this far past the kernel's own scale: beyond the square of any wavenumber that doubles resolve. */
const NARROWEST = 1e37;
/** Below this μ the kernel differs from that of μ = 0 by a constant only. */
const LEAST_MU = 1e-9;
const EULER_GAMMA = 0.5772156649015329;

/**
 * The Green's function of −Δ + μ² in one to three dimensions, for r up to 1, with ascending exponents. It is the heat
 * kernel times exp(−μ²s), integrated over the time s by the trapezoid rule in log s. For μ = 0 it is −r/2, −log(r)/2π or
 * 1/4πr.
 */
export function greenAsGaussians(dimensions: number, mu: number, tolerance: number): GaussianTerm[] {
  const step = stepFor(tolerance);
  const decay = mu < LEAST_MU ? 0 : mu * mu;
  const terms: GaussianTerm[] = [];
  const [first, last] = [Math.log(decay ? 45 / decay : NARROWEST), -Math.log(NARROWEST * Math.max(1, decay))];
  for (let j = Math.ceil(first / step); j * step > last; j--) {
    const s = Math.exp(j * step);
    terms.push({
      weight: step * s * Math.exp(-decay * s) * (4 * Math.PI * s) ** (-dimensions / 2),
      exponent: 1 / (4 * s),
    });
  }
  const [wide, narrow] = [terms.filter(({ exponent }) => exponent < 1), terms.filter(({ exponent }) => exponent >= 1)];
  const count = 1 + Math.ceil(-Math.log10(tolerance) / 2.6);
  if (wide.length <= count + 1) return terms;

  // Apart from a constant, the wide terms are smooth in the exponent, so a Gauss rule can stand for them.
  const masses = wide.map(({ weight, exponent }) => ({ place: exponent, mass: weight * exponent }));
  const merged = gaussNodes(masses, count)
    .filter(({ place }) => place > 0)
    .map(({ place, mass }) => ({ weight: mass / place, exponent: place }));
  const valueAt = (r: number, some: readonly GaussianTerm[]): number =>
    some.reduce((sum, { weight, exponent }) => sum + weight * Math.exp(-exponent * r * r), 0);
  const constant = decay
    ? valueAt(0, wide) - valueAt(0, merged)
    : limitAtOne(dimensions, mu) - valueAt(1, [...merged, ...narrow]);
  return [{ weight: constant, exponent: 0 }, ...merged, ...narrow];
}

/** The Green's function at r = 1 as μ goes to 0, or without its endless constant at 0. */
function limitAtOne(dimensions: number, mu: number): number {
  if (dimensions === 3) return (1 - mu) / (4 * Math.PI);
  if (dimensions === 2) return mu && -(Math.log(mu / 2) + EULER_GAMMA) / (2 * Math.PI);
  return (mu && 1 / (2 * mu)) - 1 / 2;
}

/** 1/x as x Σ weight exp(−exponent x²), without the terms that are wider than `least` allows. */
export function cauchyAsGaussians(least: number, tolerance: number): GaussianTerm[] {
  const step = stepFor(tolerance);
  return Array.from({ length: Math.ceil(Math.log(NARROWEST ** 2 / least) / step) }, (_, j) => {
    const exponent = least * Math.exp(j * step);
    return { weight: step * exponent, exponent };
  });
}

/** The trapezoid rule for ∫ exp(t − eᵗ) dt has the error 2 |Γ(1 + iω)| ≈ 2 √(2πω) exp(−πω/2), with ω = 2π / step. */
function stepFor(tolerance: number): number {
  let omega = 10;
  for (let round = 0; round < 5; round++)
    omega = (2 / Math.PI) * Math.log((2 * Math.sqrt(2 * Math.PI * omega)) / tolerance);
  // On a grid of this many bits every node is exact.
  return Math.floor((2 ** 31 * Math.PI) / omega) / 2 ** 30;
}
