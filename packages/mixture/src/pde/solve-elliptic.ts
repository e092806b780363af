import { OffgridError } from '@offgrid/core-wasm';
import {
  checkOptions,
  invalidArgument,
  largestMagnitude,
  progressOptionNames,
  rangeOf,
  readInteger,
  readNumber,
  startProgress,
  type ProgressOptions,
} from '@offgrid/core-wasm/internal';
import { mixtureOf, termsOf, type GaussianMixture } from '../gaussian-mixture.js';
import { evaluateTerms } from '../terms/evaluate.js';
import { mergeTwins } from '../terms/merge-twins.js';
import { logVolumes } from '../terms/small-matrices.js';
import { allocateTerms, scaleTerms, selectTerms, type Terms } from '../terms/terms.js';
import { readToleranceAbove } from '../tolerance-floor.js';
import { pointsAmong, solveGalerkin, type EllipticProblem, type Limits } from './galerkin.js';

export interface EllipticOptions extends ProgressOptions {
  /** The coefficient a is 1 plus this. It must stay above 0. Default: none. */
  variation?: GaussianMixture;
  /** Default: 0, which needs three or more dimensions. */
  mu?: number;
  /** The error anywhere, relative to the solution's largest value, as far as it can be estimated. Default: 1e-6. */
  tolerance?: number;
  /** It gives up with `not-converged` at this many terms. The time grows as their cube. Default: 4000. */
  maxTerms?: number;
}

const FLOOR = 1e-7;
const MOST_DIMENSIONS = 16;
const MOST_SCREENING = 1e30;
/** Points around each negative term of the variation at which the coefficient is checked. */
const CHECKS = 64;

/**
 * Solves −∇·(a ∇u) + μ² u = f in all of space, with u → 0 far away, where a is 1 plus a mixture.
 *
 * @example
 * const f = new GaussianMixture({ weights: [1], means: [[0, 0, 0]], covariances: [1] });
 * const bump = new GaussianMixture({ weights: [1], means: [[1, 0, 0]], covariances: [0.5] });
 * const u = solveElliptic(f, { variation: bump, mu: 1 });
 */
export function solveElliptic(source: GaussianMixture, options: EllipticOptions = {}): GaussianMixture {
  const terms = mergeTwins(termsOf(source, 'source'));
  const { dimension } = terms;
  checkOptions(options, ['variation', 'mu', 'tolerance', 'maxTerms', ...progressOptionNames], 'solveElliptic');
  const tolerance = readToleranceAbove(
    options.tolerance,
    FLOOR,
    'solveElliptic',
    'since inner products halve the digits',
  );
  const maxTerms = readInteger(options.maxTerms ?? 4000, 'maxTerms');
  const mu = readNumber(options.mu ?? 0, 'mu');
  if (mu < 0) throw invalidArgument(`mu must be at least 0, but is ${mu}`);
  if (mu === 0 && dimension < 3) {
    throw invalidArgument(`with mu = 0 and fewer than 3 dimensions the solution grows without bound; give mu above 0`);
  }
  if (dimension > MOST_DIMENSIONS) {
    throw new OffgridError(
      'too-large',
      `source has ${dimension} dimensions; solveElliptic takes at most ${MOST_DIMENSIONS}`,
    );
  }
  const variation = readVariation(options.variation, dimension);
  const report = startProgress(options);
  const limits = { tolerance, maxTerms, report };
  const isZero = largestMagnitude(terms.weights) === 0;
  const solution = isZero ? selectTerms(terms, []) : solveInOwnUnits({ source: terms, variation, mu }, limits);
  report(1);
  return mixtureOf(solution);
}

/** Gains are squares of heights times volumes, which would overflow or vanish long before the terms' numbers do. */
function solveInOwnUnits({ source, variation, mu }: EllipticProblem, limits: Limits): Terms {
  const height = largestMagnitude(source.weights);
  const [least, most] = rangeOf(logVolumes(source));
  const length = 2 ** Math.round((least + most) / (2 * source.dimension * Math.LN2));
  if (mu * length > MOST_SCREENING) {
    throw invalidArgument(
      `mu is ${mu}, above ${MOST_SCREENING} over the source's width; there u is f / mu², so scale f`,
    );
  }
  const problem = {
    source: stretched(scaleTerms(source, 1 / height), 1 / length),
    variation: stretched(variation, 1 / length),
    mu: mu * length,
  };
  return stretched(scaleTerms(solveGalerkin(problem, limits), height * length ** 2), length);
}

function stretched(terms: Terms, factor: number): Terms {
  const means = terms.means.map((x) => x * factor);
  return { ...terms, means, covariances: terms.covariances.map((entry) => entry * factor ** 2) };
}

function readVariation(given: GaussianMixture | undefined, d: number): Terms {
  if (given === undefined) return allocateTerms(0, d, 'full');
  const variation = mergeTwins(termsOf(given, 'variation'));
  if (variation.dimension !== d) {
    throw invalidArgument(`variation has ${variation.dimension} dimensions, but source has ${d}; they must agree`);
  }
  const dips = [...variation.weights.keys()].filter((j) => variation.weights[j] < 0);
  const points = pointsAmong([selectTerms(variation, dips)], CHECKS);
  const values = evaluateTerms(variation, points);
  const at = values.findIndex((value) => value <= -1);
  if (at < 0) return variation;
  const place = Array.from(points.subarray(at * d, (at + 1) * d), (x) => +x.toPrecision(3)).join(', ');
  throw invalidArgument(
    `the coefficient 1 + variation is ${+(1 + values[at]).toPrecision(3)} at (${place}), so the equation is not elliptic; keep variation above −1`,
  );
}
