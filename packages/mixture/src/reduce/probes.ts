import { largestMagnitude, normalFrom, seededRandom, type Scope } from '@offgrid/core-wasm/internal';
import { drawByShares } from '../skeleton/skeleton.js';
import { Evaluator, evaluateTerms } from '../terms/evaluate.js';
import { Shape } from '../terms/small-matrices.js';
import { joinTerms, selectRows, selectTerms, type Terms } from '../terms/terms.js';

/** The most terms of an approximation that a search looks around. */
const MOST_HOSTS = 4096;
/** A search starts at each mean, and about this many standard deviations from it. On a line an error has finer ripples. */
const STARTS = [1.2];
const STARTS_ON_LINE = [0.5, 1, 1.5, 2];
/** The points tried from each of the best finds, at each of these distances in standard deviations. */
const TRIES = 4;
const STEPS = [0.7, 0.35, 0.2];

/**
 * Searches for the largest value of a mixture, and of its difference from an approximation. A grid would not do in many
 * dimensions or with unlike widths, so it looks around the terms, each at its own scale, and climbs from the best finds.
 */
export class Probes {
  readonly #terms: Terms;
  readonly #evaluator: Evaluator;
  readonly #starts: readonly number[];
  readonly #random = seededRandom(1);
  /** Where earlier approximations were worst, with the true values: a cheap first test of the next. */
  readonly #suspects = { points: [] as number[], values: [] as number[] };

  /** A rough search will do where the result is checked again. */
  constructor(scope: Scope, terms: Terms, care: 'rough' | 'thorough' = 'thorough') {
    this.#starts = terms.dimension === 1 && care === 'thorough' ? STARTS_ON_LINE : STARTS;
    this.#terms = terms;
    this.#evaluator = new Evaluator(scope, terms);
  }

  /** A lower bound on the largest |f|, and as a rule close to it. */
  peak(): number {
    const hosts = selectTerms(this.#terms, this.#likeliest(this.#terms.weights.map(Math.abs), 23));
    return this.#search(hosts, 2, (points) => this.#evaluator.at(points));
  }

  /** The largest error that can be found, or any above `bound`. `risks` tell how much each term could add to it. */
  error(approximation: Terms, bound: number, risks: Float64Array = this.#terms.weights.map(Math.abs)): number {
    const negligible = bound / 100;
    const suspects = this.#suspects;
    const guesses = evaluateTerms(approximation, Float64Array.from(suspects.points), negligible);
    const known = largestMagnitude(guesses.map((guess, i) => guess - suspects.values[i]));
    if (!(known <= bound)) return known;

    const { dimension, weights } = approximation;
    const count = Math.min(weights.length, MOST_HOSTS);
    const kept = Array.from({ length: count }, (_, i) => Math.floor((i * weights.length) / count));
    const risky = new Set(this.#likeliest(risks, 24 + count / 2));
    // A term that could break the bound alone is always looked at, unless there are too many such to be the exception.
    const lone: number[] = [];
    for (let j = 0; j < risks.length; j++) if (risks[j] > bound) lone.push(j);
    if (lone.length <= 4 * count + 64) for (const term of lone) risky.add(term);
    const hosts = joinTerms([selectTerms(approximation, kept), selectTerms(this.#terms, [...risky])]);
    const found = this.#search(hosts, Math.min(4 + count / 8, 16), (points) => {
      const values = this.#evaluator.at(points, negligible);
      const errors = evaluateTerms(approximation, points, negligible).map((guess, i) => guess - values[i]);
      for (let i = 0; i < errors.length; i++) {
        if (Math.abs(errors[i]) < bound / 4) continue;
        suspects.values.push(values[i]);
        for (let k = 0; k < dimension; k++) suspects.points.push(points[i * dimension + k]);
      }
      return errors;
    });
    return Math.max(known, found);
  }

  /** The term with the largest share, and others by lot. */
  #likeliest(shares: Float64Array, count: number): number[] {
    return [Math.max(shares.indexOf(largestMagnitude(shares)), 0), ...drawByShares(shares, count, this.#random())];
  }

  /** The largest magnitude of a function at the hosts' means, near them, and uphill of the best of those. */
  #search(hosts: Terms, climbers: number, measure: (points: Float64Array) => Float64Array): number {
    const { dimension, weights, means } = hosts;
    const all = [...weights.keys()];
    const starts = this.#starts;
    const sites = new Float64Array((1 + starts.length) * means.length);
    sites.set(means);
    starts.forEach((distance, i) => sites.set(this.#stepFrom(means, hosts, all, distance), (i + 1) * means.length));
    const sizes = measure(sites).map(Math.abs);
    if (sizes.some(Number.isNaN)) return Infinity;

    const best = [...sizes.keys()].sort((a, b) => sizes[b] - sizes[a]).slice(0, climbers);
    const [points, heights] = [selectRows(sites, dimension, best), selectRows(sizes, 1, best)];
    const owners = best.flatMap((_, i) => Array<number>(TRIES).fill(i));
    const terms = owners.map((i) => best[i] % all.length);
    for (const step of STEPS) {
      const tried = this.#stepFrom(selectRows(points, dimension, owners), hosts, terms, step);
      measure(tried).forEach((value, i) => {
        if (!(Math.abs(value) > heights[owners[i]])) return;
        heights[owners[i]] = Math.abs(value);
        points.set(tried.subarray(i * dimension, (i + 1) * dimension), owners[i] * dimension);
      });
    }
    return largestMagnitude(heights);
  }

  /** Each start, moved at random by about `distance` standard deviations of its term. */
  #stepFrom(starts: Float64Array, hosts: Terms, terms: readonly number[], distance: number): Float64Array {
    const { dimension, means, weights } = hosts;
    const points = starts.slice();
    const shape = new Shape(hosts);
    const step = new Float64Array(dimension);
    terms.forEach((term, i) => {
      // In many dimensions a random direction leaves the surface that the means lie on, so some go toward another mean.
      let length = 0;
      shape.of(term);
      if (dimension > 2 && i % 2) {
        const other = Math.floor(this.#random() * weights.length);
        for (let k = 0; k < dimension; k++) step[k] = means[other * dimension + k] - means[term * dimension + k];
        shape.whiten(step);
        length = Math.hypot(...step) / normalFrom(this.#random);
      }
      if (length === 0 || !Number.isFinite(length)) {
        for (let k = 0; k < dimension; k++) step[k] = normalFrom(this.#random);
        length = Math.sqrt(dimension);
      }
      for (let k = 0; k < dimension; k++) step[k] *= distance / length;
      shape.color(step);
      for (let k = 0; k < dimension; k++) points[i * dimension + k] += step[k];
    });
    return points;
  }
}
