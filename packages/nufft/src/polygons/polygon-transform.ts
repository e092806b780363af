import { OffgridError, type Input, type NDArray } from '@offgrid/core-wasm';
import {
  Scope,
  checkOptions,
  invalidArgument,
  progressOptionNames,
  readTolerance,
  requireMemory,
  resultArray,
  startProgress,
  type Progress,
  type ProgressOptions,
} from '@offgrid/core-wasm/internal';
import { cheapest } from '../transform/choose-grid.js';
import { directRoute } from './direct-route.js';
import { farRoute } from './far-route.js';
import { gridRoute } from './grid-route.js';
import { readShapes } from './read-shapes.js';
import type { Route, ShapeProblem } from './route.js';
import type { Shape } from './shapes.js';
import { readTargets } from './targets.js';

export interface PolygonOptions extends ProgressOptions {
  /** The rectangle [left, bottom, right, top] that is mapped to the unit square. Default: [0, 0, 1, 1]. */
  window?: readonly [number, number, number, number];
  /** The relative ℓ² error allowed. Default 1e-9. */
  tolerance?: number;
  /** The whole frequency [m, n] at the middle of the block of modes. Default: [0, 0]. */
  center?: readonly [number, number];
}

/** Approximations finer than this are lost in the rounding. */
const FINEST = 5e-15;
/** Fitted: how far below the tolerance the first try aims, with upright edges alone and with others. */
const MARGIN = { upright: 4, slanted: 40 };
/** Nanoseconds of work, about an hour, beyond which a call is refused. */
const LONGEST = 4e12;

/**
 * The Fourier transform of a function that is constant on polygons, discs and ellipses, without rasterising them:
 *
 *     F[m, n] = ∬ f(x, y) exp(−2πi(mx + ny)) dx dy   over the window, mapped to the unit square.
 *
 * `modes` is two counts, and each index then runs from −⌊N/2⌋ upward; or it is two vectors, which list any frequencies.
 * Values add where shapes overlap.
 *
 * @example
 * const triangle = { vertices: [0.1, 0.1, 0.9, 0.2, 0.4, 0.8] };
 * const spectrum = polygonTransform([triangle], [256, 256], { tolerance: 1e-14 });
 */
export function polygonTransform(
  polygons: readonly Shape[],
  modes: readonly [number, number] | readonly [Input, Input],
  options: PolygonOptions = {},
): NDArray<'complex128'> {
  checkOptions(options, ['window', 'tolerance', 'center', ...progressOptionNames], 'polygonTransform');
  const tolerance = readTolerance(options.tolerance, 'double');
  const report = neverBackward(startProgress(options));
  using scope = new Scope();
  const targets = readTargets(scope, modes, options.center);
  const outline = readShapes(scope, polygons, options.window);
  const result = resultArray(targets.shape, 'complex128');
  if (!outline.isEmpty && targets.count > 0) {
    const spectrum = scope.allocate(Float64Array, 2 * targets.count);
    transformWithin({ outline, targets, tolerance, report }, spectrum);
    result.data.set(spectrum);
    const { list, low, high, shape } = targets;
    if (!list && low.every((first, axis) => first <= 0 && high[axis] >= 0)) {
      result.data.set(outline.integral, 2 * (-low[0] * shape[1] - low[1]));
    }
  }
  report(1);
  return result;
}

/** The edges of a sliver nearly cancel, and their errors do not. So the result decides whether one try was enough. */
function transformWithin(problem: ShapeProblem, spectrum: Float64Array): void {
  const { outline, tolerance } = problem;
  const first = Math.max(FINEST, tolerance / (outline.rings.length > 0 ? MARGIN.slanted : MARGIN.upright));
  const noise = chooseRoute({ ...problem, tolerance: first }).run(spectrum);
  if (!Number.isFinite(spectrum[0] + spectrum[1])) throw invalidArgument('the values overflow; scale them down');
  if (noise === 0 || first === FINEST) return;
  let squares = 0;
  for (let i = 0; i < spectrum.length; i++) squares += spectrum[i] * spectrum[i];
  const needed = (tolerance * Math.sqrt((2 * squares) / spectrum.length)) / (2 * noise);
  if (needed >= first) return;
  // A result that is mostly error says nothing of how small the true one is.
  const second = needed > 10 * first * tolerance ? Math.max(FINEST, needed / 2) : FINEST;
  chooseRoute({ ...problem, tolerance: second }).run(spectrum);
}

function chooseRoute(problem: ShapeProblem): Route {
  const route = cheapest(
    [directRoute(problem), gridRoute(problem), farRoute(problem)].filter((way) => way !== undefined),
  );
  const { count, reach } = problem.targets;
  const job = `the transform of these shapes at ${count} frequencies of up to ${Math.max(...reach)} cycles per window`;
  requireMemory(route.bytes, job);
  if (route.cost > LONGEST) throw new OffgridError('too-large', `${job} would take hours; ask for a narrower band`);
  return route;
}

/** A second try starts its own count again. */
function neverBackward(report: Progress): Progress {
  let furthest = 0;
  return (fraction) => {
    furthest = Math.max(furthest, fraction);
    report(furthest);
  };
}
