import { Scope, clear, combine, dot, multiplyBy, type Progress, type Reals } from '@offgrid/core-wasm/internal';
import type { SliceMap } from '../map-slices.js';
import type { EmissionSettings } from './settings.js';

/** Strong attenuation needs every earlier direction. Only past this much memory is the oldest forgotten. */
const MOST_KEPT_BYTES = 2 ** 30;
/** The iteration has stalled if this many steps take less than a tenth off the residual. */
const PATIENCE = 12;
/** A residual above this share of the image is worth a warning. */
export const NOTICEABLE = 1e-2;

/** The generalised conjugate residual method from x = 0, for a matrix that is not symmetric. */
export function minimiseResidual(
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
