import { Scope, clear, combine, dot, kernels, type Reals } from '@offgrid/core-wasm/internal';
import { clearOutsideDisc } from '../geometry/disc.js';
import type { Report, SliceMap } from '../map-slices.js';
import { multiplyBy } from '../rescale.js';
import { rowTasks } from '../tables.js';
import type { EmissionSettings } from './settings.js';

/** The directions that are kept. Past this many steps the oldest is forgotten. */
const MOST_KEPT = 40;

/**
 * Bal and Moireau's reconstruction from 180°. `estimate` is the part of the inversion formula that the measured views
 * determine, so the image solves estimate(project(f)) = estimate(data). They iterate to the fixed point, which needs a
 * damping factor and fails under strong attenuation. Minimising the residual over the same iterates needs none.
 */
export function halfTurnSolver(settings: EmissionSettings, project: SliceMap, estimate: SliceMap): SliceMap {
  const { geometry, precision, radius, regularization } = settings;
  const { size } = geometry;
  const { chunk, tasks } = rowTasks(size, size);
  return (sinogram, image, report) => {
    using scope = new Scope();
    const residual = scope.reals(precision, image.length);
    const poll = (): void => report(0);
    estimate(sinogram, residual, poll);
    clearOutsideDisc(residual, size, radius);
    const apply = (source: Reals, target: Reals, progress: Report): void => {
      project(source, sinogram, (fraction) => progress(fraction / 2));
      estimate(sinogram, target, (fraction) => progress((1 + fraction) / 2));
      kernels[precision].addRoughness({ image: source, target, size, chunk, factor: regularization }, tasks);
      clearOutsideDisc(target, size, radius);
    };
    minimiseResidual(settings, apply, residual, image, report);
  };
}

/** The generalised conjugate residual method from x = 0, for a matrix that is not symmetric. */
function minimiseResidual(
  { precision, iterations, tolerance }: EmissionSettings,
  apply: SliceMap,
  residual: Reals,
  x: Reals,
  report: Report,
): void {
  using scope = new Scope();
  const kept: Reals[][] = [];
  const goal = tolerance ** 2 * dot(residual, residual);
  clear(x);
  for (let done = 0; done < iterations && dot(residual, residual) > goal; done++) {
    const oldest = kept.length === MOST_KEPT ? kept.shift() : undefined;
    const [direction, change] = oldest ?? [0, 1].map(() => scope.reals(precision, x.length));
    direction.set(residual);
    apply(direction, change, (fraction) => report((done + fraction) / iterations));
    for (const [earlierDirection, earlierChange] of kept) {
      const overlap = dot(change, earlierChange);
      combine(change, 1, change, -overlap, earlierChange);
      combine(direction, 1, direction, -overlap, earlierDirection);
    }
    const length = Math.sqrt(dot(change, change));
    if (!(length > 0)) return;
    for (const vector of [direction, change]) multiplyBy(1 / length, vector);
    const step = dot(residual, change);
    combine(x, 1, x, step, direction);
    combine(residual, 1, residual, -step, change);
    kept.push([direction, change]);
  }
}
