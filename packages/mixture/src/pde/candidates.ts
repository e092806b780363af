import { normalFrom, seededRandom, sumOfProducts } from '@offgrid/core-wasm/internal';
import { between, pick, type Draw } from '../pursuit/draws.js';
import { invert, type Atom } from './atoms.js';

export interface Parents {
  readonly basis: readonly Atom[];
  readonly sources: readonly Atom[];
  /** The terms of the coefficient. */
  readonly bumps: readonly Atom[];
  /** The greatest variance that matters in the Green's function. */
  readonly widest: number;
  /** Whether to offer slices of flanks too. They break a problem's symmetries, which costs many terms. */
  readonly hasFlanks: boolean;
}

function times(matrix: Float64Array, x: Float64Array): Float64Array {
  return x.map((_, i) => x.reduce((sum, entry, k) => sum + matrix[i * x.length + k] * entry, 0));
}

export function traceOf(matrix: Float64Array): number {
  const step = Math.sqrt(matrix.length) + 1;
  return matrix.reduce((sum, entry, k) => (k % step ? sum : sum + entry), 0);
}

/** The gradient of log b at the mean of a. */
function slopeAt(a: Atom, b: Atom): Float64Array {
  return times(
    b.precision,
    b.mean.map((x, k) => x - a.mean[k]),
  );
}

/** The convolution with one term of the Green's function, from one that hardly shows to one of variance `widest`. */
function widened({ mean, precision, covariance }: Atom, fraction: number, widest?: number): Atom {
  const d = mean.length;
  const added = between(0.05 / traceOf(precision), widest ?? (5 * traceOf(covariance)) / d, fraction);
  const wider = covariance.map((entry, k) => (k % (d + 1) ? entry : entry + added));
  return { mean, precision: invert(wider, d), covariance: wider };
}

/** aᵖ bᵠ, for positive powers. */
function product(a: Atom, p: number, b: Atom, q: number): Atom {
  const precision = a.precision.map((entry, k) => p * entry + q * b.precision[k]);
  const covariance = invert(precision, a.mean.length);
  const move = times(covariance, slopeAt(a, b));
  return { mean: a.mean.map((x, k) => x + q * move[k]), precision, covariance };
}

/** Moved up or down the slope of another atom. Two such copies stand for the product of their gradients. */
function shifted(atom: Atom, other: Atom, fraction: number): Atom {
  const slope = slopeAt(atom, other);
  const step = times(atom.covariance, slope);
  const length = Math.sqrt(sumOfProducts(step, slope));
  const share = length > 1e-9 ? (0.6 * (2 * fraction - 1)) / length : 0;
  return { ...atom, mean: atom.mean.map((x, k) => x + share * step[k]) };
}

/**
 * A slice of an atom's flank, in any direction. A tall bump makes a steep layer where it has fallen to about 1, and
 * terms that share the bump's centre could form that only by cancelling.
 */
function flank(atom: Atom, draw: Draw): Atom {
  const d = atom.mean.length;
  const random = seededRandom(Math.floor(draw(3) * 2 ** 31));
  const slope = atom.mean.map(() => normalFrom(random));
  const step = times(atom.covariance, slope);
  const square = sumOfProducts(step, slope);
  const [reach, squeeze] = [(4 * draw(4)) / Math.sqrt(square), between(1, 30, draw(5)) / square];
  const precision = atom.precision.map((entry, k) => entry + squeeze * slope[k % d] * slope[Math.floor(k / d)]);
  return { mean: atom.mean.map((x, k) => x + reach * step[k]), precision, covariance: invert(precision, d) };
}

/**
 * One of the terms of u₀ + G ∗ ∇·((a − 1) ∇u), where u₀ is G ∗ f, or one that lies between two terms of u. The shares
 * and ranges are fitted, to the thesis's problems and to some with unlike scales.
 */
export function candidate({ basis, sources, bumps, widest, hasFlanks }: Parents, draw: Draw): Atom {
  if (draw(0) * basis.length <= Math.min(0.05 * basis.length + 2 * sources.length, 0.4 * basis.length)) {
    return widened(pick(sources, draw(1)), draw(2), widest);
  }
  const [atom, other, kind] = [pick(basis, draw(1)), pick(basis, draw(2)), draw(8) * (bumps.length ? 1 : 0.5)];
  if (kind < 0.2) return widened(atom, draw(3));
  if (kind < 0.4) {
    const [share, power] = [draw(3) / 2, between(0.5, 2, draw(4)) * between(1, 8, draw(5) ** 4)];
    return product(atom, power * (1 - share), other, power * share);
  }
  if (kind < 0.5) return shifted(atom, other, draw(3));
  const bump = pick(bumps, draw(2));
  if (hasFlanks && kind > 0.8) return flank(draw(6) < 0.5 ? bump : atom, draw);
  const narrowed = product(atom, 1, draw(3) < 0.3 ? widened(bump, draw(4)) : bump, between(0.3, 30, draw(7) ** 2));
  const moved = draw(9) < 0.2 ? shifted(narrowed, atom, draw(10)) : narrowed;
  return draw(5) < 0.7 ? widened(moved, draw(6)) : moved;
}
