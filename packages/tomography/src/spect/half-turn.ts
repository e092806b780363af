import { Scope, clamp, combine, dot, kernels, rowTasks, type Progress, type Reals } from '@offgrid/core-wasm/internal';
import { arcsOf } from '../geometry/arcs.js';
import { clearOutsideDisc } from '../geometry/disc.js';
import type { SliceMap } from '../map-slices.js';
import { NOTICEABLE, minimiseResidual } from './minimise-residual.js';
import { postFilter } from './post-filter.js';
import type { EmissionSettings } from './settings.js';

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
  const keepUnseen = postFilter(kept, precision, size, (u) => clamp(Math.max((u - 0.9) / 0.1, u / sampled - 1), 0, 1));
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
