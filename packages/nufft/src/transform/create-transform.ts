import { invalidArgument, requireMemory, sizeOf, type Precision, type Scope } from '@offgrid/core-wasm/internal';
import { chooseMethod, type Method } from '../clusters/choose-method.js';
import { SplitTransform } from '../clusters/split-transform.js';
import { countOf, type Points } from '../spread/points.js';
import { LARGEST_COORDINATE, type FreeProblem } from './choose-grids.js';
import { DIRECT_TERM, GRID_OVERHEAD } from './cost-model.js';
import { DirectTransform } from './direct-transform.js';
import { FreeTransform } from './free-transform.js';
import { ModeTransform, type ModeOrder } from './mode-transform.js';
import type { Transform } from './transform.js';

/** With more modes, listing their frequencies takes longer than a grid does. */
const MOST_DIRECT_MODES = 256;

/** The fastest transform between points, in radians, and a row-major array of modes. */
export function createModeTransform(
  scope: Scope,
  problem: { points: Points; modes: readonly number[]; precision: Precision; tolerance: number; order: ModeOrder },
): Transform {
  const { points, modes, order } = problem;
  const isTiny = countOf(points) * sizeOf(modes) * DIRECT_TERM <= GRID_OVERHEAD && sizeOf(modes) <= MOST_DIRECT_MODES;
  // A direct sum rounds each phase k·x, which the grid does not.
  const keepsDigits = Math.max(...modes) * 2e-16 <= problem.tolerance;
  return isTiny && keepsDigits
    ? DirectTransform.withModes(scope, points, modes, order)
    : ModeTransform.create(scope, problem);
}

/** The fastest transform between points and any frequencies. */
export function createFreeTransform(scope: Scope, problem: FreeProblem): Transform {
  const { points, frequencies } = problem;
  requireModerate(points, 'points');
  requireModerate(frequencies, 'frequencies');
  const method = chooseMethod(problem);
  requireMemory(method.bytes, "type 3's grid, which grows with the points' range times the frequencies' range,");
  return buildFreeTransform(scope, problem, method);
}

function buildFreeTransform(scope: Scope, problem: FreeProblem, method: Method): Transform {
  if (method.kind === 'direct') return DirectTransform.betweenPoints(scope, problem.points, problem.frequencies);
  if (method.kind === 'grids') return new FreeTransform(scope, problem, method.grids);
  return new SplitTransform(scope, problem, method, (...part) => buildFreeTransform(scope, ...part));
}

function requireModerate(points: Points, name: string): void {
  points.forEach(({ values, low, high }, axis) => {
    const largest = -low > high ? low : high;
    if (Math.abs(largest) <= LARGEST_COORDINATE) return;
    throw invalidArgument(
      `${name}[${axis}][${values.indexOf(largest)}] is ${largest}; type 3 takes at most ±1e100, so rescale it`,
    );
  });
}
