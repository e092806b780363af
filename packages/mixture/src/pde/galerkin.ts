import { OffgridError } from '@offgrid/core-wasm';
import {
  Scope,
  asMatrix,
  dot,
  largestMagnitude,
  normalFrom,
  rangeOf,
  seededRandom,
  type Matrix,
} from '@offgrid/core-wasm/internal';
import { evenDraws } from '../pursuit/draws.js';
import { blankMatrix } from '../pursuit/matrices.js';
import {
  coefficientsOf,
  copySkeleton,
  growSkeleton,
  ridgeBias,
  skeletonOf,
  squaredNorms,
} from '../pursuit/skeleton.js';
import { evaluateTerms } from '../terms/evaluate.js';
import { overlapsWith } from '../terms/gram.js';
import { Shape } from '../terms/small-matrices.js';
import { type Terms } from '../terms/terms.js';
import { atomsOf, packAtoms, termsFrom, unpackAtoms, type Atom } from './atoms.js';
import { candidate, traceOf } from './candidates.js';
import { energyMetric } from './energy-metric.js';

export interface EllipticProblem {
  readonly source: Terms;
  readonly variation: Terms;
  readonly mu: number;
}

export interface Limits {
  readonly tolerance: number;
  readonly maxTerms: number;
  readonly report: (fraction: number) => void;
}

/** What a round of growth left. The error and the ridge's part in it are relative to the largest value. */
interface Round {
  readonly solution: Terms;
  readonly error: number;
  readonly bias: number;
  readonly hasFlanks: boolean;
}

/** Each round adds this share to the terms, but no more than a number that keeps its matrices small. */
const [GROWTH, MOST_ADDED] = [0.25, 400];
const CANDIDATES_PER_TERM = 8;
/** The weight of a term's effect on the largest error, against its effect on the energy. Fitted. */
const URGENCY = 0.1;
/** The ridge starts just above rounding, since it limits the accuracy. It is raised when rounding overtakes it. */
const MOST_RIDGE = 2e-11;
/** The error is estimated by the change since the solution had this share of its terms. */
const EARLIER = 0.65;
/** Rounding has won when it is most of the error, and this many times the terms, with flanks, have not halved that. */
const PATIENCE = 3;

/**
 * Galerkin's solution on Gaussians that the integral equation's iteration makes. That is the projection of the true
 * solution in the energy's inner product, and its inner product with a Gaussian is known: it is ∫ f g. So the
 * reduction can pick the terms that lower the error most, without knowing the solution.
 */
export function solveGalerkin(
  { source, variation, mu }: EllipticProblem,
  { tolerance, maxTerms, report }: Limits,
): Terms {
  using scope = new Scope();
  const d = source.dimension;
  let metric = energyMetric(scope, variation, mu);
  const [sources, bumps, draws] = [atomsOf(source), atomsOf(variation), evenDraws()];
  // The Green's function falls as exp(−μ² s / 2) with the variance s, and without μ its effect falls as s^(1 − d/2).
  const width = sources.reduce((most, { covariance }) => Math.max(most, traceOf(covariance)), 0);
  const widest = Math.min(width + 30 / mu ** 2, width * (100 / tolerance) ** (2 / Math.max(1, d - 2)));
  const loadsOn = (into: Scope, atoms: readonly Atom[]): Matrix => {
    const loads = overlapsWith(termsFrom(atoms, d), source).map((load) => load / (2 * Math.PI) ** (d / 2));
    return asMatrix(into.copy(Float64Array, loads), atoms.length, 1, false);
  };
  const leastNorm = rangeOf(squaredNorms(metric, packAtoms(scope, [...sources, ...bumps], d)))[0];
  let skeleton = skeletonOf(scope, metric, packAtoms(scope, [], d), blankMatrix(scope, 0, 1));
  const history: Round[] = [];
  let [basis, error, fraction, typicalNorm] = [[] as Atom[], 1, 0, 0];
  // On a line a layer is only two points, so flanks cost nothing.
  let hasFlanks = d === 1;
  const roundWith = (share: number): Round | undefined =>
    history.findLast(({ solution }) => solution.weights.length <= share * basis.length);
  const onAtom = (): void => report(fraction);

  while (basis.length < maxTerms) {
    using scratch = new Scope();
    const mostAtoms = Math.min(Math.ceil(10 + GROWTH * basis.length), MOST_ADDED, maxTerms - basis.length);
    const count = 100 + CANDIDATES_PER_TERM * mostAtoms;
    const atoms = Array.from({ length: count }, () =>
      candidate({ basis, sources, bumps, widest, hasFlanks }, draws.next().value),
    );
    const pool = { atoms: packAtoms(scratch, atoms, d), moments: loadsOn(scratch, atoms) };
    // A narrow Gaussian has little energy for its height, and the tolerance is about heights. But favouring ones that are
    // narrower than anything in the problem breeds spikes in many dimensions, and then narrower ones to mend those.
    const urgency = (squaredNorm: number): number => 1 + (URGENCY * typicalNorm) / Math.max(squaredNorm, leastNorm);
    const grown = growSkeleton(scratch, metric, skeleton, pool, { leastGain: 0, mostAtoms, urgency, onAtom });
    if (!grown.isSound) metric = { ...metric, ridge: 10 * metric.ridge };
    if (metric.ridge > MOST_RIDGE || (grown.isSound && grown.atoms.columns === basis.length)) break;
    const next = grown.isSound
      ? grown
      : skeletonOf(scratch, metric, packAtoms(scratch, basis, d), loadsOn(scratch, basis));
    for (const { data } of [skeleton.atoms, skeleton.factor, skeleton.coordinates]) scope.free(data);
    skeleton = copySkeleton(scope, next);
    if (!grown.isSound) continue;
    basis = unpackAtoms(skeleton.atoms, d);

    const coefficients = coefficientsOf(scratch, skeleton);
    const solution = termsFrom(basis, d, coefficients.data);
    const points = pointsAmong([solution, source, variation]);
    const values = evaluateTerms(solution, points);
    const peak = largestMagnitude(values);
    typicalNorm = dot(skeleton.coordinates.data, skeleton.coordinates.data) / peak ** 2;
    const earlier = roundWith(EARLIER);
    const before = earlier && evaluateTerms(earlier.solution, points);
    const change = before ? largestMagnitude(before.map((value, i) => value - values[i])) / peak : 1;
    // Where terms cancel heavily the solution stops changing while it is still wrong, so the change alone would mislead.
    const weights = ridgeBias(scratch, metric, skeleton.factor, coefficients).data;
    const bias = largestMagnitude(evaluateTerms({ ...solution, weights }, points)) / peak;
    error = Math.max(change, bias);
    if (error <= tolerance) return solution;
    const longAgo = roundWith(1 / PATIENCE);
    if (bias > change && longAgo?.hasFlanks && error > longAgo.error / 2) break;
    hasFlanks ||= bias > Math.max(tolerance, change / 10) && earlier !== undefined && bias > earlier.bias / 2;
    history.push({ solution, error, bias, hasFlanks });
    // The time grows as a power of the terms, and those as a power of the digits.
    fraction = Math.max(fraction, (Math.log(Math.min(1, error)) / Math.log(tolerance)) ** 6);
    report(fraction);
  }
  const least = Math.min(error, ...history.map((round) => round.error));
  const wayOut = basis.length < maxTerms ? 'rounding allows no better, so raise that' : 'raise that or maxTerms';
  throw new OffgridError(
    'not-converged',
    `solveElliptic reached an error of about ${least.toPrecision(2)} within ${basis.length} terms, and the tolerance is ${tolerance}; ${wayOut}`,
  );
}

/** Each term's mean, and a point a standard deviation or two from it. */
export function pointsAmong(mixtures: readonly Terms[], repeats: number = 1): Float64Array {
  const random = seededRandom(1);
  const points: number[] = [];
  for (const terms of mixtures) {
    const { dimension: d, means, weights } = terms;
    const shape = new Shape(terms);
    for (let j = 0; j < weights.length; j++) {
      const mean = means.subarray(j * d, (j + 1) * d);
      points.push(...mean);
      for (let i = 0; i < repeats; i++) {
        const step = mean.map(() => (1.5 * normalFrom(random)) / Math.sqrt(d));
        shape.of(j).color(step);
        points.push(...step.map((x, k) => x + mean[k]));
      }
    }
  }
  return Float64Array.from(points);
}
