import { Scope } from '@offgrid/core-wasm/internal';
import { countOf, heightsOf, joinArrays, mergeTerms, scaleTerms, type Terms } from '../coneig/terms.js';
import { unitOf } from '../fitting/numbers.js';
import { boundOf } from './algebra.js';
import { oneOfEachCrowd, roundingOf, tallPoles } from './crowds.js';
import { levelError } from './level-error.js';
import { measureError, type ErrorCurve } from './measure-error.js';
import { OptimalPoles, partPoles } from './optimal-poles.js';
import { project } from './project.js';

interface Candidate {
  readonly terms: Terms;
  readonly error: ErrorCurve;
}

/** An error within this factor of 2λ comes from the theory. A larger one comes from rounding or from a quick solve. */
const EXPECTED_EXCESS = 4;
/** A ratio of con-eigenvalues above which one more pole gains little. */
const SLOW_DECAY = 0.8;

/** Nearly the fewest terms whose real function is within `tolerance` of this one's, everywhere. */
export function reduceTerms(given: Terms, tolerance: number, poll: () => void = () => undefined): Terms {
  const merged = mergeTerms(given);
  if (boundOf(merged) <= tolerance) return mergeTerms();
  const scale = unitOf(heightsOf(merged));
  const terms = scaleTerms(merged, 1 / scale);
  using scope = new Scope();
  const reduced = new Reduction(scope, terms, Math.max(tolerance / scale, roundingOf(terms)), poll).run();
  return reduced && countOf(reduced) < countOf(merged) ? scaleTerms(reduced, scale) : merged;
}

/** Tries ever dearer ways, and takes the first whose measured error is small enough. */
class Reduction {
  constructor(
    private readonly scope: Scope,
    private readonly terms: Terms,
    private readonly tolerance: number,
    private readonly poll: () => void,
  ) {}

  /** Nothing, if no pole can be spared. */
  run(): Terms | undefined {
    const quick = this.search(this.solve(true), true);
    if (quick) return quick;
    const optimal = this.solve(false);
    return this.search(optimal, false) ?? this.keepPivots(optimal);
  }

  private solve(isQuick: boolean, guesses?: Float64Array): OptimalPoles {
    return new OptimalPoles(this.scope, this.terms, this.tolerance / 2, { isQuick, guesses, poll: this.poll });
  }

  private leastCount({ values }: OptimalPoles): number {
    return values.filter((value) => 2 * value > this.tolerance).length;
  }

  private search(optimal: OptimalPoles, isQuick: boolean): Terms | undefined {
    const { values } = optimal;
    const least = this.leastCount(optimal);
    for (let count = least; count <= values.length; count = optimal.nextCount(count)) {
      if (count >= countOf(this.terms)) return this.terms;
      let candidate = this.prune(this.judge(optimal.find(count), optimal), count, optimal);
      if (this.isSpoilt(candidate)) candidate = this.rescue(candidate, count, optimal, isQuick);
      if (candidate.error.largest <= this.tolerance) return candidate.terms;
      if (this.isSpoilt(candidate)) {
        if (isQuick || count > least) return undefined;
        continue;
      }
      // One more pole is quicker than levelling the error, so it is taken where it buys much.
      if (count === least && !(values[count + 1] > SLOW_DECAY * values[count])) continue;
      const levelled = levelError(candidate.terms, candidate.error, this.tolerance, this.poll);
      if (levelled && this.measure(levelled, optimal).error.largest <= this.tolerance) return levelled;
      // Past this, the error is not the theory's, and more poles would not lower it.
      if (EXPECTED_EXCESS * 2 * values[count] < this.tolerance) return undefined;
    }
    return undefined;
  }

  private isSpoilt({ terms, error }: Candidate): boolean {
    if (error.largest <= this.tolerance) return false;
    return !(error.largest < EXPECTED_EXCESS * this.tolerance && roundingOf(terms) < this.tolerance);
  }

  /** A con-eigenvalue at the level of rounding can give stray zeros, whose terms are negligible. */
  private prune(candidate: Candidate, count: number, optimal: OptimalPoles): Candidate {
    if (countOf(candidate.terms) <= count) return candidate;
    const firstStray = heightsOf(candidate.terms).sort().reverse()[count];
    const pruned = this.judge(tallPoles(candidate.terms, firstStray), optimal);
    return pruned.error.largest <= this.tolerance ? pruned : candidate;
  }

  /** Where the best poles nearly coincide, the zeros are blurred and the residues huge. This mends both. */
  private rescue(candidate: Candidate, count: number, optimal: OptimalPoles, isQuick: boolean): Candidate {
    const sharp = this.solve(isQuick, candidate.terms.exponents).find(count);
    const shift = this.tolerance / (2 * optimal.values[0]);
    const isMetBy = (exponents: Float64Array): boolean => {
      const other = this.judge(exponents, optimal);
      if (other.error.largest < candidate.error.largest) candidate = other;
      return candidate.error.largest <= this.tolerance;
    };
    if ([0.3, 0.03].some((share) => isMetBy(partPoles(sharp, share * shift))) || isMetBy(sharp)) return candidate;

    // Simple poles that mimic a multiple one lose digits, and fewer the more of them there are.
    const parted = project(this.terms, partPoles(sharp, 0.1 * shift));
    const crowded = tallPoles(parted, Math.max(this.tolerance / (16 * Number.EPSILON), 30 * optimal.values[0]));
    if (crowded.length === 0) return candidate;
    const extras = [oneOfEachCrowd(crowded), crowded, joinArrays(crowded, crowded, crowded)];
    extras.some((extra) => isMetBy(partPoles(joinArrays(parted.exponents, extra), 0.03 * shift)));
    return candidate;
  }

  /** The last resort takes more poles, but they are the function's own, so that no rounding of their places can hurt. */
  private keepPivots(optimal: OptimalPoles): Terms | undefined {
    const most = optimal.pivots.length / 2;
    for (let count = this.leastCount(optimal); count < most;) {
      count = Math.min(most, count + Math.ceil((count + 1) / 8));
      const { terms, error } = this.judge(optimal.pivots.slice(0, 2 * count), optimal);
      if (error.largest <= this.tolerance) return terms;
    }
    return undefined;
  }

  private judge(exponents: Float64Array, optimal: OptimalPoles): Candidate {
    this.poll();
    return this.measure(project(this.terms, exponents), optimal);
  }

  private measure(terms: Terms, { pivots }: OptimalPoles): Candidate {
    return { terms, error: measureError(this.terms, terms, pivots) };
  }
}
