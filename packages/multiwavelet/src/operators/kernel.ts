import { invalidArgument } from '@offgrid/core-wasm/internal';
import { cauchyAsGaussians, greenAsGaussians, type GaussianTerm } from '@offgrid/rational/internal';
import type { Domain } from '../tree/domain.js';

/** A convolution's kernel as Gaussians. Lengths are in diagonals of the box, and the operator's norm is about `gain`. */
export interface Kernel {
  /** By ascending exponent. */
  readonly terms: readonly GaussianTerm[];
  readonly gain: number;
  /** Whether each Gaussian is multiplied by x, and summed over the periods of a one-dimensional box. */
  readonly isOdd: boolean;
}

/** The share of the tolerance that a sum of Gaussians may take. */
const KERNEL_SHARE = 0.03;
/** In reciprocal diagonals. Beyond it the weights would overflow. */
const MOST_MU = 1e50;

export const diagonalOf = ({ sides }: Domain): number => Math.hypot(...sides);

/** A bound on the norm of a term's operator. */
export function strengthOf(domain: Domain, { weight, exponent }: GaussianTerm, isOdd: boolean): number {
  if (isOdd) return Math.abs(weight) / exponent;
  const [width, diagonal] = [Math.sqrt(Math.PI / exponent), diagonalOf(domain)];
  return domain.sides.reduce((product, side) => product * Math.min(width, side / diagonal), Math.abs(weight));
}

export function greenKernel(domain: Domain, mu: number, tolerance: number): Kernel {
  const diagonal = diagonalOf(domain);
  if (mu * diagonal > MOST_MU) {
    throw invalidArgument(`mu is ${mu}; use at most ${MOST_MU} over the box's diagonal, or just divide by mu²`);
  }
  const terms = greenAsGaussians(domain.dimensions, mu * diagonal, KERNEL_SHARE * tolerance);
  // A logarithm's constant depends on the unit of length.
  if (mu === 0 && domain.dimensions === 2) terms.unshift({ weight: -Math.log(diagonal) / (2 * Math.PI), exponent: 0 });
  return normalized(domain, terms, diagonal ** 2);
}

/** From terms in the user's unit of length. */
export function radialKernel(domain: Domain, given: readonly GaussianTerm[]): Kernel {
  const diagonal = diagonalOf(domain);
  const terms = given.map(({ weight, exponent }) => ({ weight, exponent: exponent * diagonal ** 2 }));
  return normalized(
    domain,
    terms.sort((a, b) => a.exponent - b.exponent),
    diagonal ** domain.dimensions,
  );
}

/** cot πx is the sum of 1/π(x + n) over all n. */
export function cotangentKernel(tolerance: number): Kernel {
  // Summed over the periods, a term is below exp(−π² / exponent).
  const least = Math.PI ** 2 / (5 - Math.log(KERNEL_SHARE * tolerance));
  const terms = cauchyAsGaussians(least, KERNEL_SHARE * tolerance);
  return { terms: terms.map(({ weight, exponent }) => ({ weight: weight / Math.PI, exponent })), gain: 1, isOdd: true };
}

function normalized(domain: Domain, terms: readonly GaussianTerm[], factor: number): Kernel {
  const total = terms.reduce((sum, term) => sum + strengthOf(domain, term, false), 0);
  const scaled = terms
    .filter(({ weight }) => weight !== 0)
    .map(({ weight, exponent }) => ({ weight: weight / total, exponent }));
  if (!Number.isFinite(total * factor) || !scaled.every(({ weight, exponent }) => Number.isFinite(weight + exponent))) {
    throw invalidArgument('the kernel overflows a double on this box; use a unit of length near its size');
  }
  return { terms: scaled, gain: total * factor, isOdd: false };
}
