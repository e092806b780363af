import { normalFrom, seededRandom, type Scope } from '@offgrid/core-wasm/internal';
import { drawByShares } from '../skeleton/skeleton.js';
import { Evaluator, evaluateTerms } from '../terms/evaluate.js';
import { Shape } from '../terms/small-matrices.js';
import { largestMagnitude, selectRows, type Terms } from '../terms/terms.js';

/** Points, and at each the term whose width tells how far to look around it. */
interface Sites {
  points: Float64Array;
  terms: number[];
}

/** The best sites that a search climbs from, and the steps that it tries from each, in standard deviations. */
const CLIMBERS = 16;
const TRIES = 4;
const STEPS = [0.7, 0.35, 0.2];

/**
 * Searches for the largest value of a mixture, and of its difference from an approximation. A grid would not do in many
 * dimensions or with unlike widths, so it looks around the terms, each at its own scale, and climbs from the best finds.
 */
export class Probes {
  readonly #terms: Terms;
  readonly #evaluator: Evaluator;
  readonly #shape: Shape;
  readonly #random = seededRandom(1);
  /** Where earlier approximations were worst, with the true values: a cheap first test of the next. */
  #suspects = { points: [] as number[], values: [] as number[] };

  constructor(scope: Scope, terms: Terms) {
    this.#terms = terms;
    this.#evaluator = new Evaluator(scope, terms);
    this.#shape = new Shape(terms);
  }

  /** A lower bound on the largest |f|, and as a rule close to it. */
  peak(): number {
    const sizes = this.#terms.weights.map(Math.abs);
    const heaviest = sizes.indexOf(largestMagnitude(sizes));
    const chosen = [heaviest, ...drawByShares(sizes, 47)];
    const sites = join(this.#around(chosen, 0), this.#around(chosen.slice(0, 16), 1));
    return this.#climb(sites, 4, (points) => this.#evaluator.at(points)).largest;
  }

  /**
   * The largest error that can be found, or any that exceeds `bound`. `kept` are the terms of the approximation, and
   * `risks` tell how much each of the others could add to the error.
   */
  error(approximation: Terms, kept: readonly number[], risks: Float64Array, bound: number): number {
    const negligible = bound / 100;
    const errorsAt = (points: Float64Array, values: ArrayLike<number>): Float64Array =>
      evaluateTerms(approximation, points, negligible).map((value, i) => value - values[i]);
    const suspects = this.#suspects;
    const known = largestMagnitude(errorsAt(Float64Array.from(suspects.points), suspects.values));
    if (!(known <= bound)) return known;

    const risky = [
      risks.indexOf(largestMagnitude(risks)),
      ...drawByShares(risks, 32 + kept.length / 2, this.#random()),
    ];
    const sites = [this.#around(kept, 0), this.#around(kept, 1), this.#around(risky, 0.3), this.#around(risky, 1.3)];
    const { dimension } = this.#terms;
    const { largest } = this.#climb(sites.reduce(join), CLIMBERS, (points) => {
      const values = this.#evaluator.at(points, negligible);
      const errors = errorsAt(points, values);
      for (let i = 0; i < errors.length; i++) {
        if (Math.abs(errors[i]) < bound / 4) continue;
        suspects.values.push(values[i]);
        for (let k = 0; k < dimension; k++) suspects.points.push(points[i * dimension + k]);
      }
      return errors;
    });
    return Math.max(known, largest);
  }

  /** The largest magnitude of a function at the sites and uphill of the best of them. */
  #climb(sites: Sites, climbers: number, measure: (points: Float64Array) => Float64Array): { largest: number } {
    const { dimension } = this.#terms;
    const sizes = measure(sites.points).map(Math.abs);
    if (sizes.some(Number.isNaN)) return { largest: Infinity };
    const best = [...sizes.keys()].sort((a, b) => sizes[b] - sizes[a]).slice(0, climbers);
    const [points, heights] = [selectRows(sites.points, dimension, best), selectRows(sizes, 1, best)];
    const owners = best.flatMap((_, i) => Array<number>(TRIES).fill(i));
    const terms = owners.map((i) => sites.terms[best[i]]);
    for (const step of STEPS) {
      const tried = this.#around(terms, step, selectRows(points, dimension, owners)).points;
      measure(tried).forEach((value, i) => {
        if (!(Math.abs(value) > heights[owners[i]])) return;
        heights[owners[i]] = Math.abs(value);
        points.set(tried.subarray(i * dimension, (i + 1) * dimension), owners[i] * dimension);
      });
    }
    return { largest: largestMagnitude(heights) };
  }

  /** A point about `distance` standard deviations from each term's mean, or from each start. */
  #around(terms: readonly number[], distance: number, starts?: Float64Array): Sites {
    const { dimension, means } = this.#terms;
    const points = starts ?? selectRows(means, dimension, terms);
    const step = new Float64Array(dimension);
    const scale = distance / Math.sqrt(dimension);
    // In many dimensions a random direction leaves the surface that the means lie on, so some go toward another mean.
    terms.forEach((term, i) => {
      if (distance === 0) return;
      const shape = this.#shape.of(term);
      if (dimension < 3 || i % 2 === 0 || !this.#aimAtAnother(term, step)) {
        for (let k = 0; k < dimension; k++) step[k] = normalFrom(this.#random);
      }
      shape.color(step);
      for (let k = 0; k < dimension; k++) points[i * dimension + k] += scale * step[k];
    });
    return { points, terms: [...terms] };
  }

  /** Writes a whitened step as long as a normal one, along the line to some other mean. False if that is the same. */
  #aimAtAnother(term: number, step: Float64Array): boolean {
    const { dimension, means, weights } = this.#terms;
    const other = Math.floor(this.#random() * weights.length);
    for (let k = 0; k < dimension; k++) step[k] = means[other * dimension + k] - means[term * dimension + k];
    this.#shape.whiten(step);
    const factor = (normalFrom(this.#random) * Math.sqrt(dimension)) / Math.hypot(...step);
    for (let k = 0; k < dimension; k++) step[k] *= factor;
    return Number.isFinite(factor) && factor !== 0;
  }
}

function join(a: Sites, b: Sites): Sites {
  const points = new Float64Array(a.points.length + b.points.length);
  points.set(a.points);
  points.set(b.points, a.points.length);
  return { points, terms: [...a.terms, ...b.terms] };
}
