import type { Complex } from '@offgrid/core-wasm';
import type { Jobs, Scope } from '@offgrid/core-wasm/internal';
import type { Cloud, Interval } from '../cloud.js';

/** Some sources and some targets. Without one α for all, the targets' table ends with the two parts of each one's. */
export interface Part {
  readonly sources: Cloud;
  readonly targets: Cloud;
  readonly alpha: Complex | undefined;
}

/** What the tolerance comes to, for given weights. */
export interface Demand {
  /** Terms below exp(−depth) of their weight may be left out, in space or in frequency. */
  readonly depth: number;
  /** The error allowed in a term that is kept, over its weight. */
  readonly accuracy: number;
}

/** From a part's weights to its sums, both complex and in the module. */
export type Summation = (weights: Float64Array, sums: Float64Array) => void;

export interface Route {
  readonly method: 'direct' | 'neighbours' | 'fourier';
  readonly part: Part;
  /** In nanoseconds, and the share of that which cutting the part up could not save. */
  readonly cost: number;
  readonly fixedCost: number;
  readonly keptBytes: number;
  build(scope: Scope): Summation;
}

/** The nanoseconds of work in one of a kernel's tasks. */
export const TASK_COST = 3e5;

export const dimensionsOf = ({ sources }: Part): number => sources.bounds.length;

export function alphaBounds({ alpha, sources, targets }: Part): { re: Interval; im: Interval } {
  const [re, im] = alpha
    ? [alpha.re, alpha.im].map((value) => ({ low: value, high: value }))
    : targets.bounds.slice(sources.bounds.length);
  return { re, im };
}

/** How far the widest Gaussian reaches. */
export function reachOf(part: Part, depth: number): number {
  return Math.sqrt(depth / alphaBounds(part).re.low);
}

/** Along each axis, the farthest that a target is from a source. */
export function distancesOf({ sources, targets }: Part): number[] {
  return sources.bounds.map(({ low, high }, axis) =>
    Math.max(targets.bounds[axis].high - low, high - targets.bounds[axis].low),
  );
}

/** α as the kernels take it, given the targets' columns. */
export function alphasOf({ alpha }: Part, columns: readonly Float64Array[]): Jobs['sumNeighbours']['alphas'] {
  const [eachRe, eachIm] = alpha ? [null, null] : columns.slice(-2);
  return { eachRe, eachIm, ...(alpha ?? { re: 0, im: 0 }) };
}
