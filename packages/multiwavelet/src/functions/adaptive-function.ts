import type { Input } from '@offgrid/core-wasm';
import {
  Owner,
  checkOptions,
  invalidArgument,
  quote,
  readChoice,
  readNumber,
  type Scope,
} from '@offgrid/core-wasm/internal';
import { MOST_DEPTH } from '../tree/domain.js';
import { depthOf, leavesOf, type Tree } from '../tree/tree.js';
import { derivativeOf, innerProduct, integralOf, linearCombination, normOf, truncated } from './algebra.js';
import { evaluate } from './evaluate.js';
import { toleranceFrom } from './options.js';
import { resolve } from './resolve.js';

export interface ToleranceOptions {
  /** The relative L² error that this step may add. */
  tolerance?: number;
}

const owners = /* @__PURE__ */ new WeakMap<object, Owner<Tree>>();

/** A function that owns the tree which `build` puts in the scope. */
export function createFunction(build: (scope: Scope) => Tree): AdaptiveFunction {
  const f = Object.create(AdaptiveFunction.prototype) as AdaptiveFunction;
  owners.set(f, new Owner('AdaptiveFunction', build));
  return f;
}

/** Runs an action on the tree of an argument, which must be a live function. */
export function withTree<T>(f: unknown, name: string, action: (tree: Tree) => T): T {
  const owner = owners.get(f as object);
  if (!owner) throw invalidArgument(`${name} must be an AdaptiveFunction, but is ${quote(f)}; make one with project`);
  return owner.use(action);
}

/**
 * A function on a box in one to three dimensions, as Legendre series on boxes that are small only where it needs them.
 * It never changes: each operation gives a new one. `project` makes the first.
 *
 * @example
 * using f = project((x, y) => Math.exp(-50 * (x * x + y * y)), { box: [[-1, 1], [-1, 1]] });
 * using square = f.multiply(f);
 * console.log(square.integral(), f.norm() ** 2);
 */
export class AdaptiveFunction implements Disposable {
  private constructor() {
    throw invalidArgument('an AdaptiveFunction has no constructor; make one with project');
  }

  get box(): [low: number, high: number][] {
    return withTree(this, 'this', ({ domain }) => domain.box);
  }

  /** The polynomials along each axis of a box: one more than their degree. */
  get order(): number {
    return withTree(this, 'this', ({ order }) => order);
  }

  get tolerance(): number {
    return withTree(this, 'this', ({ tolerance }) => tolerance);
  }

  /** The number of boxes. */
  get size(): number {
    return withTree(this, 'this', ({ root }) => leavesOf(root).length);
  }

  /** How often the longest side was halved for the smallest box. */
  get depth(): number {
    return withTree(this, 'this', ({ root }) => depthOf(leavesOf(root)));
  }

  /** The boxes that hold the polynomials, each as `[low, high]` along every axis. */
  boxes(): [low: number, high: number][][] {
    return withTree(this, 'this', ({ domain, root }) => leavesOf(root).map((leaf) => domain.boxOf(leaf)));
  }

  /** The values at points of the box, its faces included: an array `[count, dimensions]`, or a flat or nested list. */
  evaluate(points: Input | readonly ArrayLike<number>[]): Float64Array {
    return withTree(this, 'this', (tree) => evaluate(tree, points));
  }

  /** ∫ f over the box. */
  integral(): number {
    return withTree(this, 'this', integralOf);
  }

  /** √∫ f². */
  norm(): number {
    return withTree(this, 'this', normOf);
  }

  /** ∫ f g. */
  innerProduct(g: AdaptiveFunction): number {
    return withBoth(this, g, innerProduct);
  }

  /** f + g, exactly. */
  add(g: AdaptiveFunction): AdaptiveFunction {
    return withBoth(this, g, (a, b) => createFunction((scope) => linearCombination(scope, [a, b], [1, 1])));
  }

  /** f − g, exactly. */
  subtract(g: AdaptiveFunction): AdaptiveFunction {
    return withBoth(this, g, (a, b) => createFunction((scope) => linearCombination(scope, [a, b], [1, -1])));
  }

  /** f g, refined where the product needs it, by default to the tighter tolerance of the two; or f times a number. */
  multiply(g: AdaptiveFunction | number, options?: ToleranceOptions): AdaptiveFunction {
    checkOptions(options, ['tolerance'], 'multiply');
    if (typeof g === 'number') {
      const factor = readNumber(g, 'g');
      return withTree(this, 'this', (tree) => createFunction((scope) => linearCombination(scope, [tree], [factor])));
    }
    return withBoth(this, g, (a, b) => {
      const tolerance = toleranceFrom(options?.tolerance, Math.min(a.tolerance, b.tolerance));
      const product = { domain: a.domain, order: Math.max(a.order, b.order), tolerance, factors: [a, b] };
      return createFunction((scope) => resolve(scope, { ...product, maxDepth: MOST_DEPTH, name: 'the product' }));
    });
  }

  /** ∂f/∂x along an axis, counted from 0, within each box. It is one or two digits less accurate than f. */
  derivative(axis: number = 0): AdaptiveFunction {
    return withTree(this, 'this', (tree) => {
      readChoice(axis, [...tree.domain.sides.keys()], 'axis');
      return createFunction((scope) => derivativeOf(scope, tree, axis));
    });
  }

  /** The same function on as few boxes as a tolerance allows, by default its own. Its integral is kept exactly. */
  truncate(options?: ToleranceOptions): AdaptiveFunction {
    checkOptions(options, ['tolerance'], 'truncate');
    return withTree(this, 'this', (tree) => {
      const tolerance = toleranceFrom(options?.tolerance, tree.tolerance);
      return createFunction((scope) => truncated(scope, tree, { tolerance }));
    });
  }

  /** Frees the coefficients now, and not when the function is collected. */
  dispose(): void {
    owners.get(this)?.dispose();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }
}

function withBoth<T>(f: AdaptiveFunction, g: AdaptiveFunction, action: (a: Tree, b: Tree) => T): T {
  return withTree(f, 'this', (a) =>
    withTree(g, 'g', (b) => {
      a.domain.requireSame(b.domain, 'the functions');
      return action(a, b);
    }),
  );
}
