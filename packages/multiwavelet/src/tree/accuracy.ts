import type { Domain } from './domain.js';
import type { TreeNode } from './tree.js';

/** Rounding leaves nothing to gain below this. */
export const LEAST_TOLERANCE = 1e-14;
/**
 * By dimension, the share of the tolerance that one step may take. Errors are estimates, and they peak at the cells'
 * corners. On a line a wider margin costs next to nothing.
 */
const SHARES = [0.05, 0.2, 0.2];
/** A block converges if its error is below this much of its variation. At a jump or a pole it never is. */
const CONVERGING = 3e-3;

/** The sizes of a function, as far as its leaves tell. */
export interface Sizes {
  readonly rms: number;
  readonly mean: number;
  readonly peak: number;
  readonly count: number;
}

export function sizesOf({ share }: Domain, leaves: readonly TreeNode[]): Sizes {
  let [squares, mean, peak] = [0, 0, 0];
  for (const { level, norm } of leaves) {
    squares += share[level] * norm * norm;
    mean += share[level] * norm;
    peak = Math.max(peak, norm);
  }
  return { rms: Math.sqrt(squares), mean, peak, count: leaves.length };
}

/** What is asked of a result. */
export interface Goal {
  readonly tolerance: number;
  /** Whether only the L² error counts, and not that at each point. */
  readonly isMeanOnly?: boolean;
  /** The result is to be smoothed over this length, so that errors in smaller cells count for less. */
  readonly smoothing?: number;
}

/** How much error each cell may have. */
export class Accuracy {
  readonly #domain: Domain;
  readonly #goal: Goal;
  readonly #sizes: Sizes;
  readonly #share: number;
  readonly #atPoints: number;
  readonly #inMean: number[] = [];

  constructor(domain: Domain, goal: Goal, sizes: Sizes) {
    this.#domain = domain;
    this.#goal = goal;
    this.#sizes = sizes;
    this.#share = SHARES[domain.dimensions - 1] * goal.tolerance;
    this.#atPoints = goal.isMeanOnly ? Infinity : this.#share * sizes.peak;
  }

  /** The squared L² error is shared out by volume, or evenly among the leaves, whichever gives a cell more. */
  inMean(level: number): number {
    const { smoothing = 0 } = this.#goal;
    return (this.#inMean[level] ??=
      this.#share *
      this.#sizes.rms *
      Math.sqrt(this.#crowding(level)) *
      Math.max(1, (smoothing * 2 ** level) / this.#domain.longest));
  }

  /** What keeps both the L² error and that at each point. */
  allowed(level: number): number {
    return Math.min(this.inMean(level), this.#atPoints);
  }

  isResolved({ level, error, variation }: TreeNode): boolean {
    return error <= (error < CONVERGING * variation ? this.allowed(level) : this.inMean(level));
  }

  /** Whether samples give the cell's integral. A Gauss rule has twice the digits of the polynomial through its nodes. */
  isIntegrated({ level, error, variation }: TreeNode): boolean {
    return (
      error === 0 ||
      error * Math.min(1, (10 * error) / variation) <= this.#goal.tolerance * this.#sizes.mean * this.#crowding(level)
    );
  }

  #crowding(level: number): number {
    return Math.max(1, 1 / (this.#domain.share[level] * this.#sizes.count));
  }
}
