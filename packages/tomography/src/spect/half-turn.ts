import {
  Scope,
  clear,
  combine,
  dot,
  kernels,
  multiplyBy,
  rowTasks,
  type Progress,
  type Reals,
} from '@offgrid/core-wasm/internal';
import { arcsOf } from '../geometry/arcs.js';
import { clearOutsideDisc } from '../geometry/disc.js';
import type { SliceMap } from '../map-slices.js';
import { postFilter } from './post-filter.js';
import type { EmissionSettings } from './settings.js';

/** Strong attenuation needs every earlier direction. Only past this much memory is the oldest forgotten. */
const MOST_KEPT_BYTES = 2 ** 30;
/** The iteration has stalled if this many steps take less than a tenth off the residual. */
const PATIENCE = 12;
/** A residual above this share of the image is worth a warning. */
const NOTICEABLE = 1e-2;

/**
 * Bal and Moireau's reconstruction from 180°. `estimate` is the part of the inversion formula that the measured views
 * determine, so the image solves estimate(project(f)) = estimate(data). They iterate to the fixed point, which needs a
 * damping factor and fails under strong attenuation. Minimising the residual over the same iterates needs none.
 */
export function halfTurnSolver(
  kept: Scope,
  settings: EmissionSettings,
  project: SliceMap,
  estimate: SliceMap,
): SliceMap {
  const { geometry, precision, regularization } = settings;
  const { size, center, detectors } = geometry;
  // Only the pixels that every view sees are determined.
  const radius = Math.min(center, detectors - 1 - center);
  // No view sees the corners of the spectrum, and above this share of the band there are gaps between the views' lines.
  // Unless what lies there is held near zero, the rim of the disc and the noise fill it with ripples.
  const sampled = 1 / (arcsOf(geometry.angles, Math.PI).step * radius);
  const keepUnseen = postFilter(kept, precision, size, (u) =>
    Math.min(1, Math.max(0, (u - 0.9) / 0.1, u / sampled - 1)),
  );
  const { chunk, tasks } = rowTasks(size, size);
  return (sinogram, image, report) => {
    using scope = new Scope();
    const [residual, unseen] = [0, 1].map(() => scope.reals(precision, image.length));
    const poll = (): void => report(0);
    estimate(sinogram, residual, poll);
    clearOutsideDisc(residual, size, radius);
    const apply = (source: Reals, target: Reals, progress: Progress): void => {
      project(source, sinogram, (fraction) => progress(fraction / 2));
      estimate(sinogram, target, (fraction) => progress((1 + fraction) / 2));
      unseen.set(source);
      keepUnseen(unseen);
      combine(target, 1, target, 1, unseen);
      kernels[precision].addRoughness({ image: source, target, size, chunk, factor: regularization }, tasks);
      clearOutsideDisc(target, size, radius);
    };
    minimiseResidual(settings, apply, residual, image, report);
    if (settings.isAutomatic && dot(residual, residual) > NOTICEABLE ** 2 * dot(image, image)) {
      const message = 'the iteration stopped short of the image, as it does with few views or very strong attenuation';
      settings.warn({ code: 'not-converged', message: `${message}; add regularization, or use OSEM` });
    }
  };
}

/** The generalised conjugate residual method from x = 0, for a matrix that is not symmetric. */
function minimiseResidual(
  { precision, iterations, goal, isAutomatic }: EmissionSettings,
  apply: SliceMap,
  residual: Reals,
  x: Reals,
  report: Progress,
): void {
  using scope = new Scope();
  const kept: Reals[][] = [];
  const norms: number[] = [];
  clear(x);
  for (let done = 0; done < iterations; done++) {
    const norm = (norms[done] = Math.sqrt(dot(residual, residual)));
    // Under strong attenuation the residual rests for a while before it falls, so an early stall means nothing.
    const hasStalled = isAutomatic && norm > 0.9 * norms[done - PATIENCE];
    if (norm <= (hasStalled ? Math.max(goal, NOTICEABLE) : goal) * Math.sqrt(dot(x, x))) return;
    const gained = Math.min(1, Math.log(norm / norms[0]) / Math.log(goal));
    const oldest = 2 * kept.length * x.byteLength >= MOST_KEPT_BYTES ? kept.shift() : undefined;
    const [direction, change] = oldest ?? [0, 1].map(() => scope.reals(precision, x.length));
    direction.set(residual);
    apply(direction, change, (fraction) => report(Math.max(gained, (done + fraction) / iterations)));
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
