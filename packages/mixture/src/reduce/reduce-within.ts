import { Scope, clamp, largestMagnitude, memoryLeft, tabulate } from '@offgrid/core-wasm/internal';
import { CholeskySkeleton } from '../skeleton/cholesky.js';
import { GramSchmidtSkeleton } from '../skeleton/gram-schmidt.js';
import { SampledSkeleton } from '../skeleton/sampled.js';
import type { Skeleton } from '../skeleton/skeleton.js';
import { GaussianGram } from '../terms/gram.js';
import { selectTerms, type Terms } from '../terms/terms.js';
import type { ReductionMethod } from './options.js';
import type { Probes } from './probes.js';
import { projectorOf } from './projector.js';
import { sampleSpectra } from './spectra.js';

export interface Goal {
  readonly method: ReductionMethod;
  /** On the absolute error. */
  readonly bound: number;
  /** Gives up beyond this many terms, or about this many operations. */
  readonly maxTerms: number;
  readonly effort: number;
  readonly report: (fraction: number) => void;
}

/** `error` exceeds the bound if rounding stopped the method first. */
export interface Attempt {
  readonly terms: Terms;
  readonly error: number;
}

/** Samples for each term kept, below which a fit to the samples says little about the function. */
const OVERSAMPLING = 3;
/** Before any error is measured, every term that is worth this many times the bound is taken. */
const FIRST_THRESHOLD = 4;
const INDEPENDENT = 0.95;

/** Grows a skeleton until the error that the probes find is within the bound. It gives nothing if it gave up. */
export function reduceWithin(terms: Terms, probes: Probes, goal: Goal): Attempt | undefined {
  const size = terms.weights.length;
  const importance = terms.weights.map(Math.abs);
  if (goal.method !== 'frequency') {
    const most = Math.floor(Math.min(goal.maxTerms, Math.sqrt(goal.effort / size), memoryLeft() / (32 * size)));
    if (most < size / 2 && needsMoreThan(most, terms, goal)) return undefined;
    using scope = new Scope();
    const Method = goal.method === 'cholesky' ? CholeskySkeleton : GramSchmidtSkeleton;
    return growWithin(new Method(scope, new GaussianGram(scope, terms), importance), terms, probes, goal, most);
  }

  let last: Attempt | undefined;
  for (let rows = 128; ; rows *= 2) {
    const most = Math.min(goal.maxTerms, Math.floor(rows / OVERSAMPLING));
    if (4 * rows * most * size > goal.effort || 24 * rows * size > memoryLeft()) return last;
    using scope = new Scope();
    const skeleton = new SampledSkeleton(scope, sampleSpectra(scope, terms, rows), importance);
    const attempt = growWithin(skeleton, terms, probes, goal, most);
    if (!attempt && most === goal.maxTerms) return last;
    if (!attempt) continue;
    // More samples that bring no more terms will not help either.
    const isStuck = last && attempt.terms.weights.length <= 1.02 * last.terms.weights.length;
    if (attempt.error <= goal.bound || isStuck) return attempt;
    last = attempt;
  }
}

/** Whether a sample of that many terms is all but independent, so that the whole must be of higher rank. */
function needsMoreThan(count: number, terms: Terms, { bound, report }: Goal): boolean {
  using scope = new Scope();
  const step = terms.weights.length / count;
  const sample = selectTerms(
    terms,
    tabulate(count, (i) => Math.floor(i * step)),
  );
  const skeleton = new CholeskySkeleton(scope, new GaussianGram(scope, sample), sample.weights.map(Math.abs));
  return skeleton.growTo(FIRST_THRESHOLD * bound, count, () => report(0)).pivots.length >= INDEPENDENT * count;
}

function growWithin(skeleton: Skeleton, terms: Terms, probes: Probes, goal: Goal, most: number): Attempt | undefined {
  const { bound, report } = goal;
  const project = projectorOf(terms);
  const heaviest = largestMagnitude(terms.weights);
  const progress = (): void => {
    const fraction = Math.log(heaviest / largestMagnitude(skeleton.worths())) / Math.log((8 * heaviest) / bound);
    report(clamp(fraction, 0, 1) ** 2 || 0);
  };
  for (let threshold = Math.min(FIRST_THRESHOLD * bound, heaviest / 2); ;) {
    const { pivots } = skeleton.growTo(threshold, most, progress);
    if (pivots.length === terms.weights.length) return { terms, error: 0 };
    const risks = skeleton.worths();
    const worst = largestMagnitude(risks);
    if (worst > threshold) return undefined;
    const reduced = project(skeleton);
    const error = probes.error(reduced, bound, risks);
    if (error <= bound || worst === 0) return { terms: reduced, error };
    // The error falls about as the pivots do.
    threshold = worst * clamp((2 * bound) / error || 0, 0.03, 0.7);
  }
}
