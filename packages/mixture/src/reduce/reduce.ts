import { Scope, largestMagnitude } from '@offgrid/core-wasm/internal';
import { mergeTwins } from '../terms/merge-twins.js';
import { scaleTerms, type Terms } from '../terms/terms.js';
import type { ReduceSettings } from './options.js';
import { Probes } from './probes.js';
import { reduceWithin, type Goal } from './reduce-within.js';
import { reduceGroups } from './split.js';

/** The search may fall short of the largest error, so what it finds must stay within this share of the tolerance. */
const MARGIN = 0.5;
/** With fewer terms, splitting saves nothing. */
const SPLIT_FROM = 3000;
/** The operations that one factorization may take: about half a minute. */
const EFFORT = 2e11;

/**
 * A subset of the terms, with new weights, within the tolerance times the largest |f| of f everywhere. Where rounding
 * keeps a method from that, frequency sampling takes over, and failing that the terms are kept.
 */
export function reduceTerms(given: Terms, settings: ReduceSettings): Terms {
  const { tolerance, method = 'cholesky', effort = settings.split === false ? Infinity : EFFORT } = settings;
  const merged = mergeTwins(given);
  const size = merged.weights.length;
  const scale = 2 ** Math.max(Math.floor(Math.log2(largestMagnitude(merged.weights))), -1000);
  let done = 0;
  const report = (fraction: number): void => settings.report?.((done = Math.max(done, fraction)));

  let reduced: Terms | undefined;
  if (size > 1 && Number.isFinite(scale)) {
    using scope = new Scope();
    const terms = scaleTerms(merged, 1 / scale);
    const probes = new Probes(scope, terms);
    const peak = probes.peak();
    const goal = { method, bound: MARGIN * tolerance * peak, maxTerms: size, effort, report };
    for (const next of new Set([method, 'frequency'] as const)) {
      if (!(goal.bound > 0)) break;
      const splits = (next === method ? settings.split : undefined) ?? size > SPLIT_FROM;
      reduced ??= (splits ? reduceInStages : reduceAtOnce)(terms, probes, { ...goal, method: next }, peak);
    }
  }
  report(1);
  return reduced && reduced.weights.length < size ? scaleTerms(reduced, scale) : merged;
}

/** It gives nothing if rounding kept it from the bound. */
function reduceAtOnce(terms: Terms, probes: Probes, goal: Goal): Terms | undefined {
  const attempt = reduceWithin(terms, probes, goal);
  return !attempt ? terms : attempt.error <= goal.bound ? attempt.terms : undefined;
}

/** Groups first, then what is left as a whole. The result is checked against the terms that were given. */
function reduceInStages(terms: Terms, probes: Probes, goal: Goal, peak: number): Terms | undefined {
  const { bound, report } = goal;
  for (const share of [0.15, 0.015]) {
    using scope = new Scope();
    const fewer = reduceGroups(terms, peak, { ...goal, bound: share * bound, report: (part) => report(0.6 * part) });
    const last = { ...goal, bound: 0.8 * bound, report: (part: number) => report(0.6 + 0.35 * part) };
    const reduced = reduceAtOnce(fewer, new Probes(scope, fewer), last);
    if (!reduced) break;
    if (reduced.weights.length === terms.weights.length) return terms;
    if (probes.error(reduced, bound) <= bound) return reduced;
  }
  const attempt = reduceWithin(terms, probes, goal);
  return attempt && attempt.error <= bound ? attempt.terms : undefined;
}
