import { OffgridError, type Complex, type Input, type NDArray } from '@offgrid/core-wasm';
import { checkOptions, invalidArgument, readInteger, readPositive } from '@offgrid/core-wasm/internal';
import { readRealVector, readTolerance } from '@offgrid/core-wasm/internal';
import { complexVector, scaled } from '../fitting/numbers.js';
import { HIGHEST_PHI, partOfStep, phiFunction } from './functions.js';
import { LEAST_EXP_TOLERANCE, exponential, latticeFor, polesOf, residuesOf } from './lattice.js';

export interface RationalExpOptions {
  /** The approximation holds for |x| up to this. */
  range: number;
  /** The largest absolute error there. 1e-9 by default. */
  tolerance?: number;
  /** Also gives φ₁ to the φ of this order. */
  phi?: number;
  /** Also gives exp(isx) for each of these s, from 0 to 1. */
  times?: Input;
}

export interface RationalExp {
  /** Every pole. Each is followed by its conjugate, whose residues are the conjugates of its own. */
  poles: NDArray<'complex128'>;
  residues: NDArray<'complex128'>;
  /** `phi[k]` holds the residues of φₖ(ix), where φ₀ is the exponential. */
  phi: NDArray<'complex128'>[];
  /** The residues for each of the option's times. */
  times: NDArray<'complex128'>[];
  /** The bound that holds: the option, unless that was below the rounding floor. */
  tolerance: number;
}

const LONGEST_RANGE = 1e6;
const MOST_RESIDUES = 2e7;

/**
 * Approximates exp(ix) ≈ Σ βⱼ / (ix − αⱼ) on |x| ≤ range. Beyond the range a filter takes the sum smoothly to zero, so
 * its modulus is at most 1 on the whole real line, and its powers are stable.
 *
 * @example
 * const { poles, residues } = rationalExp({ range: 56 * Math.PI, tolerance: 1e-10 });
 */
export function rationalExp(options: RationalExpOptions): RationalExp {
  checkOptions(options, ['range', 'tolerance', 'phi', 'times'], 'rationalExp');
  const range = requireRange(readPositive(options?.range, 'range'), 'range');
  const tolerance = Math.max(readTolerance(options.tolerance, 'double'), LEAST_EXP_TOLERANCE);
  const highest = readPhiOrder(options.phi ?? 0, 'phi');
  const fractions = readTimes(options.times ?? [], 1);

  // Half the tolerance is for the error, and half for shrinking the sum by as much, which keeps it within 1.
  const margin = Math.min(tolerance, 1e-2) / 2;
  const lattice = latticeFor(range, margin);
  const sides = highest > 0 || fractions.length > 0 ? 2 : 1;
  if (2 * sides * lattice.count * (1 + highest + fractions.length) > MOST_RESIDUES) {
    throw new OffgridError('too-large', `that is over ${MOST_RESIDUES} residues; ask for fewer times or less range`);
  }
  const residuesFor = (f: (z: Complex) => Complex): NDArray<'complex128'> =>
    withConjugates(residuesOf(lattice, sides, f).map((residue) => scaled(residue, 1 - margin)));
  return {
    poles: withConjugates(polesOf(lattice, sides)),
    residues: residuesFor(exponential),
    phi: Array.from({ length: highest + 1 }, (_, order) => residuesFor(phiFunction(order))),
    times: fractions.map((fraction) => residuesFor(partOfStep(fraction))),
    tolerance,
  };
}

export function requireRange(range: number, name: string): number {
  if (range <= LONGEST_RANGE) return range;
  throw new OffgridError('too-large', `${name} is ${range}, but can be at most ${LONGEST_RANGE}; take shorter steps`);
}

export function readPhiOrder(value: unknown, name: string): number {
  if (readInteger(value, name, 0) <= HIGHEST_PHI) return value as number;
  throw invalidArgument(`${name} is ${value}, but the order of a φ-function can be at most ${HIGHEST_PHI}`);
}

/** Times within a step, as fractions of it. */
export function readTimes(times: unknown, step: number): number[] {
  return Array.from(readRealVector(times, 'times'), (time, index) => {
    // A time such as 3 × (step / 3) may be a rounding too long.
    if (time >= 0 && time <= step * (1 + 4 * Number.EPSILON)) return Math.min(1, time / step);
    throw invalidArgument(`times[${index}] is ${time}, but must lie within one step, from 0 to ${step}`);
  });
}

function withConjugates(numbers: readonly Complex[]): NDArray<'complex128'> {
  return complexVector(numbers.flatMap((z) => [z, { re: z.re, im: -z.im }]));
}
