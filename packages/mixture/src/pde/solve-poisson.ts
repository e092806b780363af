import {
  Scope,
  asMatrix,
  checkOptions,
  counted,
  hermitianEigenvalues,
  invalidArgument,
  progressOptionNames,
  startProgress,
  type ProgressOptions,
} from '@offgrid/core-wasm/internal';
import { mixtureOf, termsOf, type GaussianMixture } from '../gaussian-mixture.js';
import { floors } from '../reduce/options.js';
import { Probes } from '../reduce/probes.js';
import { reduceTerms } from '../reduce/reduce.js';
import { mergeTwins } from '../terms/merge-twins.js';
import { allocateTerms, covarianceOf, joinTerms, selectTerms, widthOf, type Terms } from '../terms/terms.js';
import { readToleranceAbove } from '../tolerance-floor.js';
import { heatRule, type HeatNode } from './heat-rule.js';

export interface PoissonOptions extends ProgressOptions {
  /** A bound on the error anywhere, relative to the solution's largest value. Default: 1e-6. */
  tolerance?: number;
}

/** A source with the variances of each term along its principal axes, ascending. */
interface Source extends Terms {
  readonly variances: readonly Float64Array[];
}

/** One source term under one node of the rule. */
type Piece = HeatNode & { readonly term: number };

const FLOOR = 1e-13;
/** The error of a first solution, which only tells how large the true one is. */
const ROUGH = 1e-3;
/** Narrower levels are not reduced once a level keeps this share of its terms, or so many that it would be slow. */
const [MOST_KEPT_SHARE, MOST_KEPT] = [0.8, 500];

/**
 * Solves −Δu = f in all of space, with u → 0 far away, in three or more dimensions.
 *
 * The solution is half the integral of f over all times of the heat equation, and heat keeps a Gaussian a Gaussian. So
 * a rule for that integral gives a mixture, whose wide terms are then reduced.
 *
 * @example
 * const charge = new GaussianMixture({ weights: [1], means: [[0, 0, 0]], covariances: [1] });
 * const potential = solvePoisson(charge, { tolerance: 1e-9 }).evaluate([[0, 0, 2]]);
 */
export function solvePoisson(source: GaussianMixture, options: PoissonOptions = {}): GaussianMixture {
  const given = termsOf(source, 'source');
  checkOptions(options, ['tolerance', ...progressOptionNames], 'solvePoisson');
  const tolerance = readToleranceAbove(options.tolerance, FLOOR, 'solvePoisson', 'where rounding takes over');
  const report = startProgress(options);
  if (given.dimension < 3) {
    throw invalidArgument(
      `source has ${counted(given.dimension, 'dimension')}, where potentials grow without bound; ` +
        'solvePoisson needs at least 3, or use solveElliptic with mu above 0',
    );
  }
  const merged = mergeTwins(given);
  const terms = selectTerms(
    merged,
    [...merged.weights.keys()].filter((j) => merged.weights[j] !== 0),
  );
  const solution = terms.weights.length ? solve(withVariances(terms), tolerance, report) : terms;
  report(1);
  return mixtureOf(solution);
}

function solve(source: Source, tolerance: number, report: (fraction: number) => void): Terms {
  // Each term's potential gets one relative error, which must be smaller where they cancel.
  let [error, peak] = [ROUGH, 0];
  for (; error > Number.EPSILON; error *= ROUGH) {
    const rough = joinTerms(levelsOf(source, error));
    const total = rough.weights.reduce((sum, weight) => sum + Math.abs(weight), 0);
    peak = peakOf(rough);
    report(0);
    if (peak < 10 * error * total && error * ROUGH > Number.EPSILON) continue;
    error = Math.max(Number.EPSILON, (tolerance * peak) / total / 2);
    break;
  }

  const levels = levelsOf(source, error);
  const allowance = (tolerance * peak) / 2 / levels.length;
  for (let level = levels.length - 1; level > 0; level--) {
    const size = levels[level].weights.length;
    if (size < 2) continue;
    const relative = Math.min(0.5, allowance / peakOf(levels[level]));
    if (!(relative >= floors.cholesky)) break;
    const fraction = 1 - level / levels.length;
    levels[level] = reduceTerms(levels[level], {
      tolerance: relative,
      method: 'cholesky',
      report: () => report(fraction),
    });
    report(fraction);
    const kept = levels[level].weights.length;
    if (kept > MOST_KEPT || (kept > 10 && kept > MOST_KEPT_SHARE * size)) break;
  }
  return joinTerms(levels);
}

function peakOf(terms: Terms): number {
  using scope = new Scope();
  return new Probes(scope, terms).peak();
}

function withVariances(terms: Terms): Source {
  const { dimension: d, form, weights } = terms;
  const variances = Array.from(weights, (_, j) => {
    const covariance = covarianceOf(terms, j);
    if (form !== 'full') return Float64Array.from({ length: d }, (_, k) => covariance[k % covariance.length]).sort();
    using scope = new Scope();
    const values = hermitianEigenvalues(scope, asMatrix(scope.copy(Float64Array, covariance), d, d, false));
    return Float64Array.from(values, (value) => Math.max(value, Number.EPSILON * values[d - 1]));
  });
  return { ...terms, variances };
}

/** The solution's terms: first those that stand for each source term's narrowest levels, then level by level. */
function levelsOf(source: Source, error: number): Terms[] {
  const { step, start } = heatRule(source.dimension, error / 2);
  const starts: Piece[] = [];
  const levels = new Map<number, Piece[]>();
  source.variances.forEach((variances, term) => {
    const first = Math.floor(Math.log(variances[0]) / step);
    const scale = Math.exp(step * first);
    starts.push(...start.map(({ place, mass }) => ({ term, place: scale * place, mass: scale * mass })));
    for (let level = first, peak = 0, last = 0; ; level++) {
      const place = Math.exp(step * level);
      const pieces = levels.get(level) ?? [];
      pieces.push({ term, place, mass: step * place });
      levels.set(level, pieces);
      // The heights fall ever faster, so a geometric series bounds what is left.
      const height = place * flattening(variances, place);
      peak += height;
      if (!(height >= last || (height * height) / (last - height) > (error / 2) * peak)) break;
      last = height;
    }
  });
  const ascending = [...levels].sort(([a], [b]) => a - b).map(([, pieces]) => pieces);
  return [starts, ...ascending].map((pieces) => heated(source, pieces));
}

/** How much lower a Gaussian gets when s is added to its variances. */
function flattening(variances: Float64Array, s: number): number {
  return variances.reduce((product, variance) => product * Math.sqrt(variance / (variance + s)), 1);
}

function heated(source: Source, pieces: readonly Piece[]): Terms {
  const { dimension: d, form } = source;
  const terms = allocateTerms(pieces.length, d, form);
  const width = widthOf(source);
  pieces.forEach(({ term, place, mass }, j) => {
    terms.weights[j] = source.weights[term] * ((mass / 2) * flattening(source.variances[term], place));
    terms.means.set(source.means.subarray(term * d, (term + 1) * d), j * d);
    terms.covariances.set(covarianceOf(source, term), j * width);
    for (let k = 0; k < width; k += form === 'full' ? d + 1 : 1) terms.covariances[j * width + k] += place;
  });
  return terms;
}
