import {
  checkOptions,
  invalidArgument,
  progressOptionNames,
  quote,
  startProgress,
  type ProgressOptions,
} from '@offgrid/core-wasm/internal';
import { Domain, MOST_DEPTH, type Box } from '../tree/domain.js';
import { createFunction, type AdaptiveFunction } from './adaptive-function.js';
import { DEFAULT_DEPTH, defaultOrder, orderFrom, readBounded, toleranceFrom } from './options.js';
import { resolve, type Product } from './resolve.js';
import type { PointFunction } from './sampler.js';
import { readHints, type Hint } from './seed.js';

export interface ProjectOptions extends ProgressOptions {
  box: Box;
  /** The relative L² error. Default: 1e-6. */
  tolerance?: number;
  /** The polynomials along each axis of a box, from 1 to 20. The default suits the tolerance. */
  order?: number;
  /** Features that are too narrow for the first samples to find. */
  hints?: readonly Hint[];
  /** How often the box may be halved for sampling, at most 50. Default: 40. */
  maxDepth?: number;
}

export const projectOptionNames = ['box', 'tolerance', 'order', 'hints', 'maxDepth', ...progressOptionNames] as const;

/**
 * Approximates a function on a box in one to three dimensions, halving the box wherever the tolerance needs it.
 *
 * @example
 * using f = project((x, y, z) => Math.exp(-Math.hypot(x, y, z)), { box: [[-20, 20], [-20, 20], [-20, 20]] });
 * console.log(f.integral() / (8 * Math.PI));
 */
export function project(f: PointFunction, options: ProjectOptions): AdaptiveFunction {
  checkOptions(options, projectOptionNames, 'project');
  const product = { ...readProjection(f, 'f', options), report: startProgress(options) };
  return createFunction((scope) => resolve(scope, product));
}

export function readProjection(f: PointFunction, name: string, options: ProjectOptions): Product {
  if (typeof f !== 'function')
    throw invalidArgument(`${name} must be a function of the coordinates, but is ${quote(f)}`);
  const domain = new Domain(options?.box);
  const tolerance = toleranceFrom(options.tolerance);
  return {
    f,
    name,
    domain,
    tolerance,
    order: orderFrom(options.order) ?? defaultOrder(tolerance),
    maxDepth: options.maxDepth === undefined ? DEFAULT_DEPTH : readBounded(options.maxDepth, 'maxDepth', MOST_DEPTH),
    hints: readHints(options.hints, domain),
    factors: [],
  };
}
