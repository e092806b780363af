import type { NDArray } from '@offgrid/core-wasm';
import { PeriodicRational } from '@offgrid/rational';
import { asComplex, heightsOf, joinArrays, type Terms } from '@offgrid/rational/internal';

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

/** The terms of factor × u(x − shift), without the constant. */
export function moved(u: PeriodicRational, shift: number, factor: number): Terms {
  const [residues, exponents] = [u.residues.data as Float64Array, u.exponents.data as Float64Array];
  const angle = TWO_PI * wrapped(shift);
  const [cos, sin] = [factor * Math.cos(angle), factor * Math.sin(angle)];
  for (let i = 0; i < residues.length; i += 2) {
    const [re, im] = [residues[i], residues[i + 1]];
    residues[i] = re * cos - im * sin;
    residues[i + 1] = re * sin + im * cos;
    const turned = exponents[i + 1] - angle;
    exponents[i + 1] = turned - TWO_PI * Math.round(turned / TWO_PI);
  }
  return { residues, exponents };
}

/** The constant plus all of these terms. */
export function sumOf(parts: readonly Terms[], constant: number = 0): PeriodicRational {
  const joined = (name: keyof Terms): NDArray => asComplex(joinArrays(...parts.map((terms) => terms[name])));
  return new PeriodicRational({ constant, residues: joined('residues'), exponents: joined('exponents') });
}

/** Less its whole periods: from −½ to ½. */
export function wrapped(x: number): number {
  return x - Math.round(x);
}
