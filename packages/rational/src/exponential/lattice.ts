// The construction of Haut, Babb, Martinsson and Wingate (2014), section 3.
//
// Their poles lie evenly on the two lines Re α = ±μ, and their filter χ is a sum of Gaussians, equation (26). The
// weights that they fit in their Table 1 have a closed form: the trapezoid rule for Cauchy's integral along those
// lines. Applied to the filtered function χ·f, which is entire, that rule lets the filter cost no poles of its own.
import type { Complex } from '@offgrid/core-wasm';
import { clamp } from '@offgrid/core-wasm/internal';
import { scaled, times } from '../fitting/numbers.js';

/** The poles are ±offset + i (n + ½) spacing, for −count ≤ n < count. */
export interface Lattice {
  readonly offset: number;
  readonly spacing: number;
  readonly count: number;
  /** The standard deviation of the filter's Gaussians. */
  readonly width: number;
  /** They lie at the multiples of width / 2, as far as this one on either side. */
  readonly gaussians: number;
}

/**
 * 1 is the right line alone, which is enough for exp itself: in time, the filtered exponential is a pulse at t = 1
 * that has died out by t = 0, and the left line carries only what comes before that. Other functions need both lines.
 */
export type Sides = 1 | 2;

/** What rounding allows. */
export const LEAST_EXP_TOLERANCE = 2e-14;

/** The poles for an error of at most `tolerance` on |x| ≤ range, if each term is right to about `rounding`. */
export function latticeFor(range: number, tolerance: number, rounding: number = 1e-13): Lattice {
  const digits = -Math.log(clamp(tolerance, LEAST_EXP_TOLERANCE / 2, 1e-2));
  // Residues grow like exp(offset), and magnify that rounding. The limits are fitted.
  const offset = Math.min(clamp(-Math.log(rounding) - digits, 2.5, 9), digits / 2.6);
  // The rule's error is exp(−2π offset / spacing) for each line.
  const spacing = dyadic((2 * Math.PI * offset) / (digits + 1));
  const width = dyadic(Math.sqrt(2 * (digits - Math.log(digits) - 1)));
  const gaussians = Math.ceil((range + width * Math.sqrt(2 * (digits - 1))) / (width / 2) - 0.5);
  const last = (gaussians * width) / 2 + width * Math.sqrt(2 * (digits + offset - 4));
  return { offset, spacing, count: Math.ceil(last / spacing), width, gaussians };
}

/** One pole of each conjugate pair, from the real axis outward. With two sides, each α is followed by −α. */
export function polesOf({ offset, spacing, count }: Lattice, sides: Sides): Complex[] {
  return Array.from({ length: sides * count }, (_, index) =>
    scaled({ re: offset, im: (Math.floor(index / sides) + 0.5) * spacing }, index % sides ? -1 : 1),
  );
}

/**
 * The βⱼ with χ(x) f(ix) ≈ Σ βⱼ / (ix − αⱼ) + conjugate terms, for the αⱼ of `polesOf`. f(z) must be a real
 * combination of exp(sz) with 0 ≤ s ≤ 1.
 */
export function residuesOf(lattice: Lattice, sides: Sides, f: (z: Complex) => Complex): Complex[] {
  const weight = lattice.spacing / (2 * Math.PI);
  return polesOf(lattice, sides).map((pole) =>
    scaled(times(filterAt(lattice, pole), f(pole)), -Math.sign(pole.re) * weight),
  );
}

/** χ(x) at z = ix. On the real line it lies between 0 and 1. */
function filterAt({ width, gaussians }: Lattice, z: Complex): Complex {
  // In units of the Gaussians' spacing. One that is further off than this adds less than 1e-19.
  const reach = 20;
  const [x, y] = [z.im / (width / 2), -z.re / (width / 2)];
  if (Math.abs(x) < gaussians - reach) return { re: 1, im: 0 };
  const total = { re: 0, im: 0 };
  for (let m = Math.max(-gaussians, Math.ceil(x - reach)); m <= Math.min(gaussians, x + reach); m++) {
    const distance = (z.im - (m * width) / 2) / (width / 2);
    const term = exponential({ re: (y * y - distance * distance) / 8, im: (-distance * y) / 4 });
    total.re += term.re;
    total.im += term.im;
  }
  return scaled(total, 1 / Math.sqrt(8 * Math.PI));
}

export function exponential({ re, im }: Complex): Complex {
  return scaled({ re: Math.cos(im), im: Math.sin(im) }, Math.exp(re));
}

/** Few bits, so that multiples are exact: the large residues would magnify any rounding of the poles. */
function dyadic(value: number): number {
  return Math.floor(value * 256) / 256;
}
