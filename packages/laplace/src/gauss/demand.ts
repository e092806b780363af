import { CHUNK, Scope, kernels, tasksFor } from '@offgrid/core-wasm/internal';
import { sampleIndices } from '@offgrid/nufft/internal';
import type { Column } from '../cloud.js';
import { UNDERFLOW_DEPTH } from '../limits.js';
import type { Demand } from './part.js';

/** Σ |wⱼ| exp(−rate |place − yⱼ|²) to within √2, and a heavy point; or without weights, the nearest point. */
function probe(
  points: readonly Column[],
  weights: Float64Array | null,
  place: number[],
  rate: number,
): { sum: number; best: number } {
  using scope = new Scope();
  const count = points[0].values.length;
  const sums = scope.allocate(Float64Array, tasksFor(count));
  const best = scope.allocate(Uint32Array, sums.length);
  const job = {
    points: points.map(({ values }) => values),
    weights,
    place,
    rate,
    sums,
    best,
    dimensions: place.length,
    count,
    chunk: CHUNK,
  };
  kernels.double.probeGaussians(job, sums.length);
  return { sum: sums.reduce((a, b) => a + b), best: best[sums.indexOf(sums.reduce((a, b) => Math.max(a, b)))] };
}

/**
 * The tolerance is relative to the largest sum of the terms' magnitudes, which is far below the total weight if the
 * Gaussians are narrow or the targets lie away from the sources. A few targets give a lower bound on it.
 *
 * `rates` holds Re α, for each target or once for all. The demand is rounded, so that a plan's routes serve again.
 */
export function demandOf(
  sources: readonly Column[],
  weights: Float64Array,
  targets: readonly Column[],
  rates: Column,
  tolerance: number,
): Demand {
  const placeOf = (points: readonly Column[], index: number): number[] => points.map(({ values }) => values[index]);
  const total = probe(sources, weights, [], 0);
  const places = [total.best, ...sampleIndices(weights.length / 2).slice(1, 3)].map((source) =>
    placeOf(sources, source),
  );
  const nearest = places.map((place) => probe(targets, null, place, 0).best);
  const tried = new Set(rates.low < rates.high ? [...nearest, rates.values.indexOf(rates.low)] : nearest);
  const reached = Math.max(
    ...Array.from(
      tried,
      (target) => probe(sources, weights, placeOf(targets, target), rates.values[target] ?? rates.low).sum,
    ),
  );
  // A grid's errors stay near the sources that cause them, so they scale with the weight under one Gaussian. A place
  // with a target on top of it has been weighed already.
  const isApart = (place: number[], i: number): boolean =>
    rates.low < rates.high ||
    rates.low * Math.hypot(...placeOf(targets, nearest[i]).map((x, axis) => x - place[axis])) ** 2 > 0.01;
  const crowd = Math.max(
    reached,
    ...places.filter(isApart).map((place) => probe(sources, weights, place, rates.low).sum),
  );
  const share = reached > 0 ? reached / total.sum : 0;
  return {
    depth: Math.min(UNDERFLOW_DEPTH, Math.ceil(-Math.log((tolerance / 4) * share || 0))),
    accuracy: total.sum > 0 ? 2 ** Math.floor(Math.log2(tolerance * (reached / crowd || 0))) : tolerance,
  };
}
