import { Scope } from '@offgrid/core-wasm/internal';
import { CholeskySkeleton } from '../skeleton/cholesky.js';
import { GaussianGram } from '../terms/gram.js';
import { mergeTwins } from '../terms/merge-twins.js';
import { largestMagnitude, type Terms } from '../terms/terms.js';
import type { ReduceSettings } from './options.js';
import { Probes } from './probes.js';
import { projectorOf } from './prune.js';

/** A subset of the terms, with new weights, within the tolerance times the largest |f| of f everywhere. */
export function reduceTerms(given: Terms, { tolerance, report }: ReduceSettings): Terms {
  const terms = mergeTwins(given);
  if (terms.weights.length < 2) return terms;
  using scope = new Scope();
  const probes = new Probes(scope, terms);
  const bound = (tolerance * probes.peak()) / 2;
  const skeleton = new CholeskySkeleton(scope, new GaussianGram(scope, terms), terms.weights.map(Math.abs));
  const project = projectorOf(terms);
  for (let threshold = bound; ; threshold = largestMagnitude(skeleton.worths()) / 2) {
    const reduced = project(skeleton.growTo(threshold, Infinity, () => report?.(0)));
    if (probes.error(reduced, skeleton.pivots, skeleton.worths(), bound) <= bound) return reduced;
    if (threshold === 0) return terms;
  }
}
