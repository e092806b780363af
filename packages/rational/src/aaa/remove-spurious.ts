import type { Complex } from '@offgrid/core-wasm';
import { minus, modulus } from '../fitting/numbers.js';
import { polesOf } from './barycentric.js';
import type { Approximant, Loewner } from './loewner.js';

const MOST_ROUNDS = 12;
/** A pole is faint if its term is within this many times the error at every sample. */
const FAINT = 30;

/**
 * Removes the poles that fit only rounding or noise, each of which a zero all but cancels (Froissart doublets). Such a
 * pole's term is about as small as the error at every sample. The support point nearest to it goes.
 */
export function removeSpurious(
  loewner: Loewner,
  points: Float64Array,
  start: Approximant,
  isAcceptable: (approximant: Approximant) => boolean,
): Approximant {
  const noise = Math.max(start.largest, Number.EPSILON);
  let [best, current] = [start, start];
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const faint = polesOf(current.terms).filter(
      (pole) => modulus(pole.residue) < FAINT * noise * distanceTo(points, pole),
    );
    if (faint.length === 0) break;
    const left = current.terms.map(({ point }, j) => ({ point, index: current.indices[j] }));
    for (const pole of faint) {
      const gaps = left.map(({ point }) => modulus(minus(point, pole)));
      left.splice(gaps.indexOf(Math.min(...gaps)), 1);
    }
    current = loewner.reset(left.map(({ index }) => index));
    if (isAcceptable(current)) best = current;
  }
  return best;
}

function distanceTo(points: Float64Array, { re, im }: Complex): number {
  let least = Infinity;
  for (let i = 0; i < points.length; i += 2) {
    const x = points[i] - re;
    const y = points[i + 1] - im;
    if (x * x + y * y < least) least = x * x + y * y;
  }
  return Math.sqrt(least);
}
