import type { PeriodicRational } from '@offgrid/rational';
import { heightsOf } from '@offgrid/rational/internal';

/** A pole at x = `place` ± i `depth`, whose term peaks at about `height`. */
export interface Pole {
  readonly place: number;
  readonly depth: number;
  readonly height: number;
}

const TWO_PI = 2 * Math.PI;

/** The nearest to the real line come first. */
export function polesOf(u: PeriodicRational): Pole[] {
  const [residues, exponents] = [u.residues.data as Float64Array, u.exponents.data as Float64Array];
  return Array.from(heightsOf({ residues, exponents }), (height, j) => ({
    place: -exponents[2 * j + 1] / TWO_PI,
    depth: exponents[2 * j] / TWO_PI,
    height,
  })).sort((a, b) => a.depth - b.depth);
}

export function exponentsOf(poles: readonly Omit<Pole, 'height'>[]): Float64Array {
  return Float64Array.from(poles.flatMap(({ place, depth }) => [TWO_PI * depth, -TWO_PI * wrapped(place)]));
}

/** Less its whole periods: from −½ to ½. */
export function wrapped(x: number): number {
  return x - Math.round(x);
}
