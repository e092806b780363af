import { Scope } from '@offgrid/core-wasm/internal';
import { CholeskySkeleton } from '../skeleton/cholesky.js';
import type { Skeleton } from '../skeleton/skeleton.js';
import { GaussianGram, logNorms } from '../terms/gram.js';
import { selectTerms, type Terms } from '../terms/terms.js';

export interface PruneOptions {
  /** A term stays while its importance times its relative L² distance from the span of those taken exceeds this. */
  threshold: number;
  /** One number for each term. Default: ones, as in Yang's Algorithm 1, whose ε is the square of the threshold. */
  importance?: Float64Array;
  maxTerms?: number;
  /** Called after each block of pivots. */
  onStep?: () => void;
}

/** The L² projection of a mixture on a skeleton of its own terms. Unlike `reduceTerms`, it measures no error. */
export function pruneTerms(terms: Terms, options: PruneOptions): Terms {
  using scope = new Scope();
  const { threshold, importance = new Float64Array(terms.weights.length).fill(1), maxTerms, onStep } = options;
  const skeleton = new CholeskySkeleton(scope, new GaussianGram(scope, terms), importance);
  return projectorOf(terms)(skeleton.growTo(threshold, maxTerms, onStep));
}

/** Gives the projection of the terms on a skeleton of them. */
export function projectorOf(terms: Terms): (skeleton: Skeleton) => Terms {
  const logs = logNorms(terms);
  const middle =
    logs.reduce((a, b) => Math.max(a, b), -Infinity) / 2 + logs.reduce((a, b) => Math.min(a, b), Infinity) / 2;
  const norms = logs.map((log) => Math.exp(log - middle));
  const coefficients = terms.weights.map((weight, j) => weight * norms[j]);
  return (skeleton) => {
    const weights = skeleton.project(coefficients).map((c, k) => c / norms[skeleton.pivots[k]]);
    return selectTerms(terms, skeleton.pivots, weights);
  };
}
