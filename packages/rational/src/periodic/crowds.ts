// Poles that crowd together mimic a multiple pole, with huge residues that cancel.
import { Scope, largestMagnitude } from '@offgrid/core-wasm/internal';
import { countOf, heightsOf, joinArrays, type Terms } from '../coneig/terms.js';
import { scaleOf } from '../fitting/numbers.js';
import { evaluateInPlace } from './evaluate.js';
import { measureError } from './measure-error.js';
import { partPoles } from './optimal-poles.js';
import { project } from './project.js';

/** Terms may be this many times taller than their sum before they are spread out, and this many times after. */
const TOO_TALL = 3000;
const TALL = 100;
/** Spreading costs the square of the poles' number. */
const MOST_SPREAD = 1000;

/** About what rounding adds to the function's values, and so the least error that can be told from none. */
export function roundingOf(terms: Terms): number {
  const heights = heightsOf(terms);
  const scale = scaleOf(heights);
  return 4 * Number.EPSILON * scale * Math.sqrt(heights.reduce((sum, height) => sum + (height / scale) ** 2, 0));
}

/** The exponents of the terms that peak above this height. */
export function tallPoles(terms: Terms, height: number): Float64Array {
  const heights = heightsOf(terms);
  return terms.exponents.filter((_, i) => heights[i >> 1] > height);
}

/** The exponents that have no earlier one within a tenth of their distance to the circle. */
export function oneOfEachCrowd(exponents: Float64Array): Float64Array {
  const poles = Array.from({ length: exponents.length / 2 }, (_, j) => {
    const size = Math.exp(-exponents[2 * j]);
    return { re: size * Math.cos(exponents[2 * j + 1]), im: size * Math.sin(exponents[2 * j + 1]), room: 1 - size };
  });
  const isFirst = poles.map(
    (p, j) => !poles.some((q, k) => k < j && Math.hypot(p.re - q.re, p.im - q.im) < p.room / 10),
  );
  return exponents.filter((_, i) => isFirst[i >> 1]);
}

/**
 * The same function to its own rounding, with each crowd replaced by a wider ring of more poles. A product would square
 * the crowd's cancellation, and so lose twice the digits.
 */
export function spreadCrowds(terms: Terms): Terms {
  if (countOf(terms) < 2 || countOf(terms) > MOST_SPREAD) return terms;
  const size = sizeNearPoles(terms);
  if (tallPoles(terms, TOO_TALL * size).length === 0) return terms;
  const allowed = 4 * roundingOf(terms);
  let best = terms;
  for (let round = 0; round < 3; round++) {
    const crowded = tallPoles(best, TALL * size);
    if (crowded.length === 0 || countOf(best) > MOST_SPREAD) break;
    const spread = project(terms, partPoles(joinArrays(best.exponents, crowded), Number.EPSILON));
    if (!(measureError(terms, spread, terms.exponents).largest <= allowed)) break;
    best = spread;
  }
  return best;
}

/** The largest magnitude of the function over and beside its poles. */
function sizeNearPoles(terms: Terms): number {
  using scope = new Scope();
  const { exponents } = terms;
  const values = scope.allocate(Float64Array, 3 * countOf(terms));
  for (let i = 0; i < values.length; i++) {
    const j = Math.floor(i / 3);
    values[i] = (((i % 3) - 1) * Math.min(1, exponents[2 * j]) - exponents[2 * j + 1]) / (2 * Math.PI);
  }
  evaluateInPlace(terms, 0, values);
  return largestMagnitude(values);
}
