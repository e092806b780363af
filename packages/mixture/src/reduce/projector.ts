import type { Skeleton } from '../skeleton/skeleton.js';
import { logNorms } from '../terms/gram.js';
import { selectTerms, type Terms } from '../terms/terms.js';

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
